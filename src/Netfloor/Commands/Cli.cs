using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Netfloor.Output;
using Netfloor.Setup;

namespace Netfloor.Commands;

/// <summary>
/// Parses the command line, runs the command that it names, and turns any failure into a message and an exit code.
/// </summary>
internal static class Cli
{
    public const int FailureExitCode = 1;
    public const int BadInputExitCode = 2;
    private const int MaxProblemsShown = 200;

    /// <summary>Runs the program, and returns its exit code.</summary>
    public static async Task<int> RunAsync(
        string[] args,
        Terminal terminal,
        TimeProvider time,
        CancellationToken stop = default
    )
    {
        // Response files are turned off, so that an argument such as a password may start with '@'.
        var parserConfiguration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var root = CreateRootCommand(args.FirstOrDefault(), terminal, time);
        var parseResult = root.Parse(args.Length == 0 ? ["--help"] : args, parserConfiguration);
        if (parseResult.Errors.Count > 0 && parseResult.Action is ParseErrorAction)
        {
            return ReportUsageError(parseResult, terminal);
        }

        try
        {
            // Without a termination timeout, signals are left to the service's host, and simply end any other command.
            var invocationConfiguration = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parseResult.InvokeAsync(invocationConfiguration, stop);
        }
        catch (InputException exception)
        {
            PrintProblems(exception, terminal);
            return BadInputExitCode;
        }
        catch (Exception exception)
        {
            terminal.WriteErrorLine($"netfloor: {exception.Message}");
            if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NETFLOOR_DEBUG")))
            {
                await terminal.Error.WriteLineAsync(exception.ToString());
            }

            return FailureExitCode;
        }
    }

    private static RootCommand CreateRootCommand(string? firstArgument, Terminal terminal, TimeProvider time)
    {
        (string Name, Func<Command> Create)[] commands =
        [
            ("demo", () => new DemoCommand(terminal, time).Create()),
            ("init", () => new InitCommand(terminal, time).Create()),
            ("run", () => new RunCommand(time).Create()),
            ("check-config", () => new CheckConfigCommand(terminal, time).Create()),
            ("discover", () => new DiscoverCommand(terminal, time).Create()),
            ("analyze", () => new AnalyzeCommand(terminal, time).Create()),
            ("explain", () => new ExplainCommand(terminal, time).Create()),
            ("advise", () => new AdviseCommand(terminal, time).Create()),
            ("draw", () => new DrawCommand(terminal, time).Create()),
            ("convert", () => new ConvertCommand(terminal, time).Create()),
            ("estimate", () => new EstimateCommand(terminal, time).Create()),
            ("compare", () => new CompareCommand(terminal, time).Create()),
            ("history", () => new HistoryCommand(terminal, time).Create()),
            ("report", () => new ReportCommand(terminal, time).Create()),
            (CheckCommand.Name, () => new CheckCommand(terminal, time).Create()),
        ];

        // Creating the options of all commands takes longer than many commands take to run. So if the first argument
        // names a command, only that command is created.
        var named = Array.FindAll(commands, command => command.Name == firstArgument);
        var root = new RootCommand("Guaranteed availability bounds for a live network. Try 'netfloor demo'.");
        foreach (var command in named.Length > 0 ? named : commands)
        {
            root.Add(command.Create());
        }

        return root;
    }

    private static void PrintProblems(InputException exception, Terminal terminal)
    {
        foreach (var problem in exception.Problems.Take(MaxProblemsShown))
        {
            terminal.WriteErrorLine(problem.ToString());
        }

        if (exception.Problems.Count > MaxProblemsShown)
        {
            terminal.WriteErrorLine($"... and {exception.Problems.Count - MaxProblemsShown:N0} more.");
        }
    }

    /// <summary>
    /// Prints the parser's errors with a suggestion for any misspelt word, and returns the exit code.
    /// </summary>
    private static int ReportUsageError(ParseResult parseResult, Terminal terminal)
    {
        if (parseResult.CommandResult.Command.Name == CheckCommand.Name)
        {
            // A monitoring system would read the exit code for bad input as CRITICAL.
            return new CheckResult(PluginStatus.Unknown, parseResult.Errors[0].Message).Print(terminal);
        }

        foreach (var message in parseResult.Errors.Select(error => error.Message).Distinct())
        {
            terminal.WriteErrorLine($"netfloor: {message}");
        }

        var suggestion = FindIntendedName(parseResult) is { } name ? $"Did you mean '{name}'? " : "";
        terminal.WriteErrorLine($"{suggestion}See '{GetCommandPath(parseResult.CommandResult)} --help'.");
        return BadInputExitCode;
    }

    /// <summary>Finds an option or subcommand whose name resembles a word that the parser did not recognise.</summary>
    private static string? FindIntendedName(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        string[] knownNames =
        [
            .. command.Options.Select(option => option.Name),
            .. command.Subcommands.Select(subcommand => subcommand.Name),
        ];
        return parseResult
            .UnmatchedTokens.Select(token => Spelling.FindNearest(token, knownNames))
            .FirstOrDefault(name => name is not null);
    }

    /// <summary>Returns the words that invoke a command, such as "netfloor history import".</summary>
    private static string GetCommandPath(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{GetCommandPath(parent)} {result.Command.Name}" : "netfloor";
}
