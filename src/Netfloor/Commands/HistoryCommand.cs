using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Formats.OutageLogs;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor history</c>, whose subcommands export, back up and migrate the service's database of outages.
/// The <c>import</c> subcommand is in <see cref="HistoryImportCommand"/>.
/// </summary>
internal sealed class HistoryCommand(Terminal terminal, TimeProvider time)
{
    public Command Create() =>
        new("history", "Bring outages in, take them out, back them up, or move them to PostgreSQL.")
        {
            new HistoryImportCommand(terminal, time).Create(),
            CreateExportCommand(),
            CreateBackupCommand(),
            CreateMigrateCommand(),
        };

    private Command CreateExportCommand()
    {
        var fileArgument = new Argument<string?>("FILE")
        {
            Description = "A new file. Default: standard output.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var configOption = CommonOptions.CreateConfig();
        var observedOption = new Option<bool>("--observed")
        {
            Description = "Add rows for the time that was observed, so that an import gives the same estimates.",
        };
        var timeOptions = new TimeOptions(
            sinceDescription: "Leave out what is earlier.",
            untilDescription: "Leave out what is later."
        );
        var command = new Command("export", "Write the outages as CSV.") { fileArgument };
        command.AddOptions([configOption, observedOption, .. timeOptions.All]);
        command.SetAction(parseResult =>
        {
            var (since, until) = timeOptions.ReadPeriod(parseResult, time.GetUtcNow());
            var period = new Period(since ?? Period.Always.Start, until ?? Period.Always.End);
            Export(
                parseResult.GetRequiredValue(configOption),
                parseResult.GetValue(fileArgument),
                period,
                parseResult.GetValue(observedOption)
            );
        });
        return command;
    }

    private Command CreateBackupCommand()
    {
        var fileArgument = new Argument<string>("FILE")
        {
            Description =
                "A new file. To restore it, stop the service and put it in an empty data_dir as "
                + $"{SqliteHistoryStore.FileName}. For PostgreSQL, then run 'history migrate'.",
        };
        var configOption = CommonOptions.CreateConfig();
        var command = new Command("backup", "Copy the whole database, as it is at one moment.")
        {
            fileArgument,
            configOption,
        };
        command.SetAction(parseResult =>
            Backup(parseResult.GetRequiredValue(configOption), parseResult.GetRequiredValue(fileArgument))
        );
        return command;
    }

    private Command CreateMigrateCommand()
    {
        var configOption = CommonOptions.CreateConfig();
        var command = new Command(
            "migrate",
            "Copy the SQLite history in data_dir into storage.postgres. It can be repeated, and changes no file."
        );
        command.Add(configOption);
        command.SetAction(parseResult => Migrate(parseResult.GetRequiredValue(configOption)));
        return command;
    }

    private void Export(string configPath, string? outputPath, Period period, bool includesObservedPeriods)
    {
        using var stored = StoredNetwork.Open(configPath, time, mustExist: true);
        var histories = stored.Store.Read(period);
        using var file = outputPath is null ? null : new StreamWriter(NewFile.Validate(outputPath));
        OutageCsv.Write(file ?? terminal.Output, histories, period, includesObservedPeriods);
    }

    private void Backup(string configPath, string outputPath)
    {
        using var stored = StoredNetwork.Open(configPath, time, mustExist: true);
        stored.Store.Backup(NewFile.Validate(outputPath));
        terminal.WriteLine($"Backed up {stored.Config.HistoryLocation} to {outputPath}.");
    }

    private void Migrate(string configPath)
    {
        var config = ConfigReader.Read(configPath, time, needsSecrets: false);
        var database = config.Cluster?.Database
            ?? throw new InputException(
                config.File,
                "there is no database to migrate to",
                "Add 'storage: {postgres: CONNECTION}'"
            );
        var sqlitePath = StoredNetwork.RequireSqliteFile(config);
        using var postgres = PostgresHistory.Open(database);
        var copied = postgres.CopyFromSqlite(sqlitePath);
        if (copied.IsEmpty)
        {
            terminal.WriteLine($"{database} has all of {sqlitePath} already.");
            return;
        }

        terminal.WriteLine(
            $"Copied {sqlitePath} to {database}: {copied.Observations} observations, {copied.Links} links, "
                + $"and the imported records of {copied.Components} components."
        );
    }
}
