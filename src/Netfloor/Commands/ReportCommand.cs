using System.CommandLine;
using Netfloor.Analysis;
using Netfloor.History;
using Netfloor.Input;
using Netfloor.Maintenance;
using Netfloor.Output;
using Netfloor.Review;

namespace Netfloor.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var (config, json, period) = (Options.Config(), Options.Json(), new TimeOptions("Default: 30 days before the end.", "Default: now."));
        var csv = new Option<bool>("--csv") { Description = "Print CSV in place of a table, one row for each pair." };
        var command = new Command("report", "Replay the history, and show what each pair had beside its promise and its target.").With([
            config,
            .. period.All,
            json,
            csv,
        ]);
        command.SetAction(given =>
        {
            var now = time.GetUtcNow();
            var (since, until) = period.Read(given, now);
            var window =
                since > (until ?? now) ? throw new InputException("--since", "it lies in the future", "Check it")
                : since is { } start ? new Period(start, until ?? now)
                : Period.Before(until ?? now, TimeSpan.FromDays(30));
            using var stored = StoredNetwork.Open(given.GetRequiredValue(config), time, mustExist: true);
            var report = Compile(stored, window, terminal, time);
            (
                given.GetValue(json) ? report.WriteJson
                : given.GetValue(csv) ? report.WriteCsv
                : (Action<Terminal>)report.Print
            )(terminal);
        });
        return command;
    }

    private static PeriodReport Compile(StoredNetwork stored, Period window, Terminal terminal, TimeProvider time)
    {
        // The promise is the one that stood at the end of the period.
        var (config, now, evidence) = (stored.Config, time.GetUtcNow(), (Past?)null);
        var learntFrom = Period.Before(window.End < now ? window.End : now, config.History.Window);
        var live = LiveModel.Build(stored.Cabling, config, maintenance => evidence = LiveModel.ReadPast(stored.Store, config, maintenance, learntFrom, now));
        terminal.Warn(live.Warnings);

        var solvers = new Scenarios(
            live.Model,
            [.. live.Model.Spec.Pairs.Select(pair => pair.For(live.Model.Network))],
            config.Analysis,
            time,
            CancellationToken.None
        );
        var promises = Array.ConvertAll(solvers.Solve(), result => result.Unavailability);
        var records = PairRecords.Of(LiveModel.ReadPast(stored.Store, config, live.Maintenance, window, now), stored.Topology, solvers);
        return new PeriodReport(
            window,
            [.. solvers.Pairs.Select((pair, i) => new PeriodReport.Row(pair, records[i] ?? new PairRecord(0, 0, 0, []), promises[i]))],
            Suspect.Find(evidence!, solvers, promises),
            MaintenanceForecast.Of(live.Maintenance, new Period(now, now + config.Analysis.Lookahead), [], solvers),
            live.Model
        );
    }
}
