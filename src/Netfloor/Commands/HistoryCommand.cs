using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Formats.OutageLogs;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class HistoryCommand
{
    public static Command Create(Terminal terminal, TimeProvider time) =>
        new("history", "Bring outages in, take them out, back them up, or move them to PostgreSQL.")
        {
            new ImportCommand(terminal, time).Create(),
            Export(terminal, time),
            Backup(terminal, time),
            Migrate(terminal, time),
        };

    private static Command Export(Terminal terminal, TimeProvider time)
    {
        var (config, period) = (
            CommonOptions.Config(),
            new TimeOptions("Leave out what is earlier.", "Leave out what is later.")
        );
        var file = new Argument<string?>("FILE")
        {
            Description = "A new file. Default: standard output.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var observed = new Option<bool>("--observed")
        {
            Description = "Add rows for the time that was observed, so that an import gives the same estimates.",
        };
        var command = new Command("export", "Write the outages as CSV.") { file, config, observed }.WithOptions(
            period.All
        );
        command.SetAction(given =>
        {
            var (since, until) = period.ReadPeriod(given, time.GetUtcNow());
            var window = new Period(since ?? Period.Always.Start, until ?? Period.Always.End);
            using var stored = StoredNetwork.Open(given.GetRequiredValue(config), time, mustExist: true);
            var histories = stored.Store.Read(window);
            using var target = given.GetValue(file) is { } path ? new StreamWriter(NewFile.Validate(path)) : null;
            OutageCsv.Write(target ?? terminal.Output, histories, window, given.GetValue(observed));
        });
        return command;
    }

    private static Command Backup(Terminal terminal, TimeProvider time)
    {
        var config = CommonOptions.Config();
        var file = new Argument<string>("FILE")
        {
            Description =
                $"A new file. To restore it, stop the service and put it in an empty data_dir as {SqliteHistoryStore.FileName}. "
                + "For PostgreSQL, then run 'history migrate'.",
        };
        var command = new Command("backup", "Copy the whole database, as it is at one moment.") { file, config };
        command.SetAction(given =>
        {
            using var stored = StoredNetwork.Open(given.GetRequiredValue(config), time, mustExist: true);
            stored.Store.Backup(NewFile.Validate(given.GetRequiredValue(file)));
            terminal.WriteLine($"Backed up {stored.Config.HistoryLocation} to {given.GetRequiredValue(file)}.");
        });
        return command;
    }

    private static Command Migrate(Terminal terminal, TimeProvider time)
    {
        var file = CommonOptions.Config();
        var command = new Command(
            "migrate",
            "Copy the SQLite history in data_dir into storage.postgres. It can be repeated, and changes no file."
        )
        {
            file,
        };
        command.SetAction(given =>
        {
            var config = ConfigReader.Read(given.GetRequiredValue(file), time, needsSecrets: false);
            var database = config.Cluster?.Database
                ?? throw new InputException(
                    config.File,
                    "there is no database to migrate to",
                    "Add 'storage: {postgres: CONNECTION}'"
                );
            var source = StoredNetwork.RequireSqliteFile(config);
            using var target = PostgresHistory.Open(database);
            var copied = target.CopyFromSqlite(source);
            terminal.WriteLine(
                copied.IsEmpty
                    ? $"{database} has all of {source} already."
                    : $"Copied {source} to {database}: {copied.Observations} observations, {copied.Links} links, and the imported records of {copied.Components} components."
            );
        });
        return command;
    }
}
