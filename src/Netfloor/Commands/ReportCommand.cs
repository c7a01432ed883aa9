using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Review;
using Netfloor.Output;
using Netfloor.Web.Reports;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor report</c>, which produces the SLA report for a period as tables, JSON, CSV or HTML. The
/// report is fetched from a running service, or computed from the database that a config names.
/// </summary>
internal sealed class ReportCommand(Terminal terminal, TimeProvider time)
{
    private readonly Argument<string?> _url = new("URL")
    {
        Description = "A running netfloor, in place of --config.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _config = CommonOptions.CreateConfig(isRequired: false);
    private readonly Option<string> _month = new("--month")
    {
        Description = "Such as 2026-11, in place of --since and --until.",
        HelpName = "MONTH",
    };
    private readonly TimeOptions _times = new(
        sinceDescription: "Default: 30 days before the end.",
        untilDescription: "The first moment that is left out. Default: now."
    );
    private readonly Option<string[]> _pairs = new("--pair")
    {
        Description = "Repeatable. Default: all.",
        HelpName = "NAME",
    };
    private readonly Option<bool> _json = CommonOptions.CreateJson();
    private readonly Option<bool> _csv = new("--csv")
    {
        Description = "Print CSV in place of a table, one row for each pair.",
    };
    private readonly Option<string> _html = new("--html")
    {
        Description = "Print one self-contained page, or write it to a new file.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly RemoteOptions _remote = new();

    public Command Create()
    {
        var command = new Command(
            "report",
            "The SLA report: what each pair had in a period, beside its target and its promise."
        );
        command.Add(_url);
        command.AddOptions([_config, _month, .. _times.All, _pairs, _json, _csv, _html, .. _remote.All]);
        command.SetAction(Run);
        return command;
    }

    private static SlaReport FetchReport(RemoteServer server, ReportPeriod period, string[] pairNames)
    {
        (string Key, string Value)[] parameters =
        [
            ("since", DisplayFormat.Time(period.Span.Start)),
            ("until", DisplayFormat.Time(period.Span.End)),
            ("timezone", period.Zone.Id),
            .. pairNames.Select(name => ("pair", name)),
        ];
        var query = string.Join(
            '&',
            parameters.Select(parameter => $"{parameter.Key}={Uri.EscapeDataString(parameter.Value)}")
        );
        var report = server.FetchJson<SlaReport>($"/api/v1/report?{query}");
        if (report?.Pairs is null)
        {
            throw new IOException($"the answer of {server.BaseUrl} is not that of a netfloor service");
        }

        return report;
    }

    private void Run(ParseResult parseResult)
    {
        var url = parseResult.GetValue(_url);
        var htmlPath = parseResult.GetValue(_html);
        if (htmlPath is not null && RemoteServer.IsUrl(htmlPath))
        {
            // In 'report --html URL', the parser takes the URL for the value of --html.
            url = htmlPath;
            htmlPath = null;
        }

        var period = ReadPeriod(parseResult);
        var outputPath = htmlPath is null ? null : NewFile.Validate(htmlPath);
        var isHtml = parseResult.GetResult(_html) is not null;
        if (isHtml && (parseResult.GetValue(_json) || parseResult.GetValue(_csv)))
        {
            throw new InputException(_html.Name, "a report has one form", "Leave out --json and --csv");
        }

        var report = GetReport(parseResult, url, period);
        if (outputPath is not null)
        {
            File.WriteAllText(outputPath, SlaHtmlRenderer.Render(report));
        }
        else if (isHtml)
        {
            terminal.Output.Write(SlaHtmlRenderer.Render(report));
        }
        else if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(report);
        }
        else if (parseResult.GetValue(_csv))
        {
            SlaReportOutput.WriteCsv(terminal, report);
        }
        else
        {
            SlaReportOutput.Print(terminal, report);
        }
    }

    private ReportPeriod ReadPeriod(ParseResult parseResult)
    {
        var now = time.GetUtcNow();
        return ReportPeriod.Parse(
            parseResult.GetValue(_month),
            _times.ReadPeriod(parseResult, now),
            _times.ReadSettings(parseResult).Zone,
            now,
            prefix: "--"
        );
    }

    private SlaReport GetReport(ParseResult parseResult, string? url, ReportPeriod period)
    {
        var configPath = parseResult.GetValue(_config);
        var pairNames = parseResult.GetValue(_pairs) ?? [];
        if (url is not null && configPath is null)
        {
            using var server = _remote.Open(parseResult, url, RemoteOptions.NetfloorTokenVariable);
            return FetchReport(server, period, pairNames);
        }

        if (url is null && configPath is not null)
        {
            return ComputeReport(configPath, period, pairNames);
        }

        throw new InputException("report", "it needs one source of history", "Give a URL or --config FILE");
    }

    private SlaReport ComputeReport(string configPath, ReportPeriod period, string[] pairNames)
    {
        using var stored = StoredNetwork.Open(configPath, time, mustExist: true);
        var pairFilter = SlaReport.CreatePairFilter(pairNames, (problem, fix) =>
            new InputException(_pairs.Name, problem, fix)
        );
        var report = PeriodReport.Create(
            stored,
            period,
            pairFilter,
            time,
            Environment.ProcessorCount,
            CancellationToken.None
        );
        terminal.WriteWarnings(report.LiveModel.Warnings);
        return SlaReport.Create(report);
    }
}
