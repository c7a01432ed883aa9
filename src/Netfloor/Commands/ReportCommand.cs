using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Review;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var config = Options.Config();
        var json = Options.Json();
        var period = new TimeOptions("Default: 30 days before the end.", "Default: now.");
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
            var compiled = PeriodReport.Of(stored, window, time);
            var report = new PeriodReportOutput(compiled);
            terminal.Warn(compiled.Warnings);
            (
                given.GetValue(json) ? report.WriteJson
                : given.GetValue(csv) ? report.WriteCsv
                : (Action<Terminal>)report.Print
            )(terminal);
        });
        return command;
    }
}
