using System.Diagnostics;
using System.Text;

namespace Netfloor.Testing;

/// <summary>Runs a program for a test and captures its output. Disposing kills the program and its children.</summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan KillTimeout = TimeSpan.FromSeconds(10);

    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    /// <param name="command">The program, followed by its arguments.</param>
    /// <param name="environment">Variables to set in addition to those of this process.</param>
    /// <param name="input">All of the text for standard input, which is then closed.</param>
    public ChildProcess(string[] command, Dictionary<string, string> environment = null, string input = "")
    {
        var startInfo = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };

        // This keeps Net-SNMP's programs from loading MIB files.
        startInfo.Environment["MIBS"] = "";
        foreach (var (name, value) in environment ?? [])
        {
            startInfo.Environment[name] = value;
        }

        _process = Process.Start(startInfo);
        _process.OutputDataReceived += (_, line) => AppendLine(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => AppendLine(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.Write(input);
        _process.StandardInput.Close();
    }

    /// <summary>The command that runs the netfloor program that was built with the tests.</summary>
    public static string[] NetfloorCommand { get; } =
    [
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        Path.Combine(AppContext.BaseDirectory, "netfloor.dll"),
    ];

    public int Id => _process.Id;

    /// <summary>What the program has written to standard output so far.</summary>
    public string Output => ReadBuffer(_output);

    /// <summary>What the program has written to standard error so far.</summary>
    public string Error => ReadBuffer(_error);

    /// <summary>Runs a program to its end.</summary>
    public static async Task<CommandRun> RunAsync(params string[] command)
    {
        using var child = new ChildProcess(command);
        return await child.WaitForExitAsync();
    }

    public async Task<CommandRun> WaitForExitAsync(int seconds = 120)
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds));
        return new CommandRun(_process.ExitCode, Output, Error);
    }

    /// <summary>Sends a signal, which is named as for kill(1), such as "TERM".</summary>
    public async Task SignalAsync(string signal)
    {
        var run = await RunAsync("sh", "-c", $"kill -{signal} {Id}");
        run.AssertSucceeded();
    }

    /// <summary>Ends the program and its children at once, as kill -9 does.</summary>
    public void Kill()
    {
        // Killing a tree reads the details of every process on the machine, even if its root has exited.
        if (_process.HasExited)
        {
            return;
        }

        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(KillTimeout);
    }

    public void Dispose() => Kill();

    private static void AppendLine(StringBuilder buffer, string line)
    {
        // Null marks the end of the stream.
        if (line is null)
        {
            return;
        }

        lock (buffer)
        {
            buffer.Append(line).Append('\n');
        }
    }

    private static string ReadBuffer(StringBuilder buffer)
    {
        lock (buffer)
        {
            return buffer.ToString();
        }
    }
}
