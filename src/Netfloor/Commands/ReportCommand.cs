using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Review;
using Netfloor.Output;
using Netfloor.Web.Reports;

namespace Netfloor.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var url = new Argument<string?>("URL")
        {
            Description = "A running netfloor, in place of --config.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var (config, json, remote) = (CommonOptions.Config(required: false), CommonOptions.Json(), new RemoteOptions());
        var month = new Option<string>("--month")
        {
            Description = "Such as 2026-11, in place of --since and --until.",
            HelpName = "MONTH",
        };
        var times = new TimeOptions(
            "Default: 30 days before the end.",
            "The first moment that is left out. Default: now."
        );
        var pairs = new Option<string[]>("--pair") { Description = "Repeatable. Default: all.", HelpName = "NAME" };
        var csv = new Option<bool>("--csv") { Description = "Print CSV in place of a table, one row for each pair." };
        var html = new Option<string>("--html")
        {
            Description = "Print one self-contained page, or write it to a new file.",
            HelpName = "FILE",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command(
            "report",
            "The SLA report: what each pair had in a period, beside its target and its promise."
        )
        {
            url,
        };
        command
            .WithOptions([config, month, .. times.All, pairs, json, csv, html, .. remote.All])
            .SetAction(given =>
            {
                // In 'report --html URL' the option has taken the URL for its own.
                var (file, address) =
                    given.GetValue(html) is { } taken && RemoteServer.IsUrl(taken)
                        ? (null, taken)
                        : (given.GetValue(html), given.GetValue(url));
                var (now, names, isHtml) = (
                    time.GetUtcNow(),
                    given.GetValue(pairs) ?? [],
                    given.GetResult(html) is not null
                );
                var period = ReportPeriod.Parse(
                    given.GetValue(month),
                    times.ReadPeriod(given, now),
                    times.ReadSettings(given).Zone,
                    now,
                    prefix: "--"
                );
                var target = file is null ? null : NewFile.Validate(file);
                var report =
                    isHtml && (given.GetValue(json) || given.GetValue(csv))
                        ? throw new InputException(html.Name, "a report has one form", "Leave out --json and --csv")
                        : (address, given.GetValue(config)) switch
                        {
                            ({ } service, null) => Fetch(
                                remote.Open(given, service, RemoteOptions.NetfloorTokenVariable),
                                period,
                                names
                            ),
                            (null, { } path) => Compile(path, period, names, terminal, time),
                            _ => throw new InputException(
                                "report",
                                "it needs one source of history",
                                "Give a URL or --config FILE"
                            ),
                        };
                if (target is not null)
                {
                    File.WriteAllText(target, SlaHtmlRenderer.Render(report));
                }
                else if (isHtml)
                {
                    terminal.Output.Write(SlaHtmlRenderer.Render(report));
                }
                else if (given.GetValue(json))
                {
                    terminal.WriteJson(report);
                }
                else
                {
                    (given.GetValue(csv) ? SlaOutput.WriteCsv : (Action<Terminal, SlaReport>)SlaOutput.Print)(
                        terminal,
                        report
                    );
                }
            });
        return command;
    }

    private static SlaReport Compile(
        string config,
        ReportPeriod period,
        string[] pairs,
        Terminal terminal,
        TimeProvider time
    )
    {
        using var stored = StoredNetwork.Open(config, time, mustExist: true);
        var choose = SlaReport.CreatePairFilter(pairs, (what, fix) => new InputException("--pair", what, fix));
        var report = PeriodReport.Create(
            stored,
            period,
            choose,
            time,
            Environment.ProcessorCount,
            CancellationToken.None
        );
        terminal.WriteWarnings(report.LiveModel.Warnings);
        return SlaReport.Create(report);
    }

    private static SlaReport Fetch(RemoteServer server, ReportPeriod period, string[] pairs)
    {
        using (server)
        {
            (string Key, string Value)[] query =
            [
                ("since", DisplayFormat.Time(period.Span.Start)),
                ("until", DisplayFormat.Time(period.Span.End)),
                ("timezone", period.Zone.Id),
                .. pairs.Select(pair => ("pair", pair)),
            ];
            var report = server.FetchJson<SlaReport>(
                "/api/v1/report?"
                    + string.Join('&', query.Select(part => $"{part.Key}={Uri.EscapeDataString(part.Value)}"))
            );
            return report is { Pairs: not null }
                ? report
                : throw new IOException($"the answer of {server.BaseUrl} is not that of a netfloor service");
        }
    }
}
