using System.Text.Json.Nodes;
using Netfloor.Commands;
using Netfloor.Output;

namespace Netfloor.Testing;

/// <summary>The outcome of one command.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    public string[] ErrorLines =>
        Error.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>Runs netfloor within this process.</summary>
    public static async Task<CommandRun> NetfloorAsync(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        var code = await Task
            .Factory.StartNew(
                () => Cli.RunAsync(args, new Terminal(output, error), TimeProvider.System),
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();
        return new CommandRun(code, output.ToString(), error.ToString());
    }

    public static async Task<JsonNode> NetfloorJsonAsync(params string[] args) =>
        JsonNode.Parse((await NetfloorAsync([.. args, "--json"])).AssertSucceeded().Output);

    public CommandRun AssertSucceeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Output}\n{Error}");
        return this;
    }

    public void AssertRefused(string cause)
    {
        Assert.Contains(cause, Error);
        Assert.Equal((2, ""), (ExitCode, Output));
    }
}

internal static class JsonNodeExtensions
{
    public static double Number(this JsonNode node) => (double)node;

    public static IEnumerable<JsonNode> Items(this JsonNode node) => node.AsArray();

    public static IEnumerable<string> Strings(this JsonNode node) => node.AsArray().Select(item => (string)item);
}
