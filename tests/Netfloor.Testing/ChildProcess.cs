using System.Diagnostics;
using System.Text;

namespace Netfloor.Testing;

/// <summary>A process that a test has started, and ends.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public ChildProcess(string[] command, Dictionary<string, string> environment = null, string input = "")
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        start.Environment["MIBS"] = "";
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.Write(input);
        _process.StandardInput.Close();
    }

    /// <summary>The command that runs the built program.</summary>
    public static string[] NetfloorCommand { get; } =
    [
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        Path.Combine(AppContext.BaseDirectory, "netfloor.dll"),
    ];

    public int Id => _process.Id;

    public string Output => Read(_output);

    public string Error => Read(_error);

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

    public async Task SignalAsync(string signal) =>
        (await RunAsync("sh", "-c", $"kill -{signal} {Id}")).AssertSucceeded();

    /// <summary>As with kill -9.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(TimeSpan.FromSeconds(10));
    }

    public void Dispose() => Kill();

    private static void Append(StringBuilder text, string line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
