using System.CommandLine;
using System.CommandLine.Parsing;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>The command line: finds the command, runs it, and turns its failure into a message and an exit code.</summary>
internal static class Cli
{
    public const int FailureExitCode = 1;
    public const int BadInputExitCode = 2;
    private const int MostProblemsShown = 200;

    public static async Task<int> RunAsync(
        string[] args,
        Terminal terminal,
        TimeProvider time,
        CancellationToken stop = default
    )
    {
        (string Name, Func<Command> Create)[] commands =
        [
            ("demo", () => DemoCommand.Create(terminal, time)),
            ("init", () => Setup.InitCommand.Create(terminal, time)),
            ("run", () => RunCommand.Create(time)),
            ("check-config", () => CheckConfigCommand.Create(terminal, time)),
            ("discover", () => DiscoverCommand.Create(terminal, time)),
            ("analyze", () => AnalyzeCommand.Create(terminal, time)),
            ("explain", () => ExplainCommand.Create(terminal, time)),
            ("advise", () => AdviseCommand.Create(terminal, time)),
            ("draw", () => DrawCommand.Create(terminal, time)),
            ("convert", () => ConvertCommand.Create(terminal, time)),
            ("estimate", () => EstimateCommand.Create(terminal, time)),
            ("compare", () => CompareCommand.Create(terminal, time)),
            ("history", () => HistoryCommand.Create(terminal, time)),
            ("report", () => ReportCommand.Create(terminal, time)),
            (CheckCommand.Name, () => CheckCommand.Create(terminal, time)),
        ];

        // Making every command's options would take longer than many a command does.
        var root = new RootCommand("Guaranteed availability bounds for a live network. Try 'netfloor demo'.");
        foreach (
            var (_, create) in Array.FindAll(commands, command => args is [var first, ..] && command.Name == first)
                is [_] named
                ? named
                : commands
        )
        {
            root.Add(create());
        }

        var given = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (given.Errors.Count > 0 && given.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            // A monitoring system would take our code for bad usage as CRITICAL.
            return given.CommandResult.Command.Name == CheckCommand.Name
                ? new CheckResult(PluginStatus.Unknown, given.Errors[0].Message).Print(terminal)
                : Refuse(given, terminal);
        }

        try
        {
            // Without a termination timeout, signals are left to the service's host, and simply end any other command.
            var settings = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await given.InvokeAsync(settings, stop);
        }
        catch (InputException bad)
        {
            foreach (var problem in bad.Problems.Take(MostProblemsShown))
            {
                terminal.WriteErrorLine(problem.ToString());
            }

            if (bad.Problems.Count > MostProblemsShown)
            {
                terminal.WriteErrorLine($"... and {bad.Problems.Count - MostProblemsShown:N0} more.");
            }

            return BadInputExitCode;
        }
        catch (Exception failure)
        {
            terminal.WriteErrorLine($"netfloor: {failure.Message}");
            if (Environment.GetEnvironmentVariable("NETFLOOR_DEBUG") is { Length: > 0 })
            {
                await terminal.Error.WriteLineAsync(failure.ToString());
            }

            return FailureExitCode;
        }
    }

    private static int Refuse(ParseResult given, Terminal terminal)
    {
        var command = given.CommandResult.Command;
        string[] known =
        [
            .. command.Options.Select(option => option.Name),
            .. command.Subcommands.Select(sub => sub.Name),
        ];
        foreach (var message in given.Errors.Select(error => error.Message).Distinct())
        {
            terminal.WriteErrorLine($"netfloor: {message}");
        }

        var path = new List<string>();
        for (var result = given.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            path.Insert(0, result.Command.Name + " ");
        }

        var meant = given
            .UnmatchedTokens.Select(token => Spelling.FindNearest(token, known))
            .FirstOrDefault(name => name is not null);
        terminal.WriteErrorLine(
            $"{(meant is null ? "" : $"Did you mean '{meant}'? ")}See 'netfloor {string.Concat(path)}--help'."
        );
        return BadInputExitCode;
    }
}
