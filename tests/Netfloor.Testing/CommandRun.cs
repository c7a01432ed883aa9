using System.Text.Json.Nodes;
using Netfloor.Commands;
using Netfloor.Output;

namespace Netfloor.Testing;

/// <summary>The exit code, standard output and standard error of a command that has finished.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    // The number is repeated here, so that the tests fail if the program's constant changes.
    private const int BadInputExitCode = 2;

    public string[] ErrorLines =>
        Error.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>Runs netfloor within the test process.</summary>
    public static async Task<CommandRun> NetfloorAsync(params string[] args)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();

        // Most commands block until they are done, so each gets its own thread and leaves the thread pool free.
        var run = Task.Factory.StartNew(
            () => Cli.RunAsync(args, new Terminal(output, error), TimeProvider.System),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        var exitCode = await run.Unwrap();
        return new CommandRun(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Runs netfloor with --json, asserts that it succeeds, and parses its output.</summary>
    public static async Task<JsonNode> NetfloorJsonAsync(params string[] args)
    {
        var run = await NetfloorAsync([.. args, "--json"]);
        return JsonNode.Parse(run.AssertSucceeded().Output);
    }

    public CommandRun AssertSucceeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Output}\n{Error}");
        return this;
    }

    /// <summary>Asserts that the command rejected its input with this text, and printed no result.</summary>
    public void AssertRefused(string cause)
    {
        Assert.Contains(cause, Error);
        Assert.Equal((BadInputExitCode, ""), (ExitCode, Output));
    }
}
