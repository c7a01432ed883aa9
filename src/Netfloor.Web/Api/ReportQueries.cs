using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Api;

/// <summary>Answers from the last finished report.</summary>
internal sealed class ReportQueries(
    CurrentConfig config,
    IResults results,
    Reviewer reviewer,
    Forecaster forecaster,
    JobHealth health,
    IHistoryStore store,
    TimeProvider time
)
{
    public static Syntax<View> Views { get; } = Syntax.OneOf(("design", View.Design), ("live", View.Live));

    public Report Report =>
        results.Report
        ?? throw new ApiException(StatusCodes.Status503ServiceUnavailable, "The first analysis has not finished yet.");

    /// <summary>For answers that are worked out from the model, which must not be one that has been replaced.</summary>
    public Report CurrentReport
    {
        get
        {
            var report = Report;
            RequireJudgesConfig();
            return report.IsModelOutdated
                ? throw new ApiException(
                    StatusCodes.Status503ServiceUnavailable,
                    "The model is being made again after a change."
                )
                : report;
        }
    }

    private bool IsStale => results.Cluster?.WhyStale is not null || health.IsStale(config.Value.Schedules);

    /// <summary>Disconnected pairs, then those that have lost redundancy, then by verdict, and by how far they are from their targets.</summary>
    public static (bool, bool, Verdict, double, double) Severity(PairReport pair)
    {
        var bounds = pair.Live.Result.Unavailability;
        return (
            bounds.Min >= 1,
            pair.HasLostRedundancy,
            pair.VerdictOf(View.Live) ?? Verdict.Met,
            bounds.Max / (pair.Pair.TargetUnavailability + 1e-300) ?? 0,
            bounds.Max
        );
    }

    public static List<PairReport> Named(Report report, IReadOnlyCollection<string> names) =>
        names.Except(report.Pairs.Select(pair => pair.Pair.Name)).FirstOrDefault() is { } unknown
            ? throw new ApiException(
                StatusCodes.Status404NotFound,
                $"There is no pair {Spelling.Quote(unknown)}. {Spelling.Suggest(unknown, report.Pairs.Select(pair => pair.Pair.Name), "see /api/v1/pairs")}."
            )
            : [.. report.Pairs.Where(pair => names.Count == 0 || names.Contains(pair.Pair.Name))];

    public static ComponentId Find(IReadOnlyCollection<ComponentId> components, string name, string parameter)
    {
        var names = new ComponentNames(components);
        try
        {
            return names.Find(name, parameter);
        }
        catch (InputException unknown) when (names.Matches(name).Count == 0)
        {
            throw new ApiException(StatusCodes.Status404NotFound, unknown.Message);
        }
    }

    /// <summary>A bound from a config that lacks one of the judge's risk groups, say, could be too high.</summary>
    public void RequireJudgesConfig()
    {
        if (results.Cluster is { UnlikeJudgeIn: [_, ..] keys } cluster)
        {
            throw new ApiException(
                StatusCodes.Status503ServiceUnavailable,
                $"This instance's config differs from the judge's in {string.Join(", ", keys)}. Ask {cluster.Judge}, or reload both with the same file."
            );
        }
    }

    public PairsAnswer Pairs(string[] names, Paging paging)
    {
        var (report, records) = (Report, reviewer.Result?.Records);
        var pairs = Named(report, names);
        var page = paging
            .Of(pairs.OrderByDescending(Severity))
            .Select(entry => new PairAnswer(
                entry.Pair.Name,
                entry.Pair.From,
                entry.Pair.To,
                entry.Pair.Among.Count == report.Model.Network.Nodes.Count ? null : entry.Pair.Among,
                1 - entry.Pair.TargetUnavailability,
                entry.Pair.Weight,
                new ViewAnswer(entry, View.Design),
                new ViewAnswer(entry, View.Live),
                [.. entry.Live.DegradedBy.Select(cause => new ComponentState($"{cause.Component}", cause.Standing))],
                records?.GetValueOrDefault(entry.Pair.Name) is { } record
                    ? new ObservedAnswer(1 - record.Unavailability, record.ObservedSeconds, record.Incidents.Count)
                    : null,
                entry.IsProvisional,
                entry.HasLostRedundancy,
                entry.IsInMaintenance,
                entry.VerdictOf(View.Design) == Verdict.Unproven
                    ? reviewer.Result?.Proofs.GetValueOrDefault(entry.Pair.Name)
                    : null
            ));
        return new PairsAnswer(
            report.At,
            IsStale,
            new(report.NetworkIndex(View.Design), report.NetworkIndex(View.Live)),
            pairs.Count,
            paging.Next(pairs.Count),
            [.. page],
            [.. Sentences(report.Live.Unapplied)]
        );
    }

    public TopologyAnswer Topology(Paging paging)
    {
        var (report, state) = (Report, results.State);
        var model = report.Model;
        var network = report.Model.Network;
        var devices = state.Devices.ToDictionary(device => device.Name);
        var polled = state.Links.Select(link => link.Name).ToHashSet();
        var page = paging.Of(network.Components.Index()).ToLookup(entry => entry.Item.Kind);
        ComponentAnswer Figures(ComponentId id, bool isPolled) =>
            new(
                id.Name,
                report.Condition.Standings.GetValueOrDefault(id, isPolled ? Standing.Up : Standing.Unpolled),
                1 - model.Central[id].Unavailability,
                model.Estimates.ContainsKey(id),
                model.Central[id].RepairSeconds,
                model.TallyOf(id).ObservedSeconds,
                model.TallyOf(id).Incidents
            );
        var nodes =
            from entry in page[ComponentKind.Node]
            let device = devices.GetValueOrDefault(entry.Item.Name)
            select new NodeAnswer(Figures(entry.Item, device is not null))
            {
                Address = device?.Address,
                Failure = device?.Failure,
                Transit = network.Nodes[entry.Index].Transit,
                RiskGroups = network.Nodes[entry.Index].RiskGroups,
            };
        var links =
            from entry in page[ComponentKind.Link]
            let link = network.Links[entry.Index - network.Nodes.Count]
            select new LinkAnswer(Figures(entry.Item, polled.Contains(link.Name)))
            {
                From = link.From,
                To = link.To,
                Directed = link.Directed,
                RiskGroups = link.RiskGroups,
            };
        return new TopologyAnswer(
            report.At,
            network.Components.Count,
            paging.Next(network.Components.Count),
            [.. nodes],
            [.. links],
            [.. page[ComponentKind.Group].Select(entry => Figures(entry.Item, isPolled: false))]
        );
    }

    public OutagesAnswer Outages(string? component, string? since, string? until, Paging paging)
    {
        var times = TimeReader.Syntax(new TimeSettings(), time.GetUtcNow());
        var (start, end) = (
            times.Read(nameof(since), since) ?? Period.Always.Start,
            times.Read(nameof(until), until) ?? Period.Always.End
        );
        var id = component is null
            ? (ComponentId?)null
            : Find([.. Report.Model.Network.Components.Union(store.ReadComponents())], component, nameof(component));
        var (total, outages) = store.ReadOutages(
            id,
            start <= end
                ? new Period(start, end)
                : throw new InputException(nameof(since), "it must be before until", "Check the two times"),
            paging.Read().Offset,
            paging.Read().Limit
        );
        return new OutagesAnswer(
            total,
            paging.Next(total),
            [
                .. outages.Select(row => new OutageAnswer(
                    $"{row.Component}",
                    row.Outage.Period.Start,
                    row.Outage.IsOpen ? null : row.Outage.Period.End,
                    row.Outage.Period.Seconds,
                    row.Outage.Kind,
                    row.Outage.Source,
                    row.Outage.Cause
                )),
            ]
        );
    }

    public IResult Network(string? view, string? figures, string? format)
    {
        var (report, shown) = (CurrentReport, Views.Read(nameof(view), view) ?? View.Design);
        var atLimits = Syntax.OneOf(("guaranteed", true), ("central", false)).Read(nameof(figures), figures) ?? true;
        var spec = report.Model.AsStated(
            atLimits,
            report.Pairs.Select(pair => atLimits ? NetworkModel.Carrying(pair.Pair, pair[shown].Result) : pair.Pair),
            shown == View.Live ? report.Condition.Standings.Keys : []
        );
        return Syntax.OneOf(("json", false), ("yaml", true)).Read(nameof(format), format) == true
            ? Results.Text(NetworkSpecWriter.Yaml(spec), "application/yaml; charset=utf-8")
            : Results.Json(NetworkSpecWriter.Json(spec));
    }

    public ModelSnapshot Model()
    {
        var report = CurrentReport;
        return ModelSnapshot.Of(
            report.Model,
            report.Live.Past!,
            config.Value.History.Window,
            report.Condition,
            report.Pairs
        );
    }

    public StatusAnswer Status()
    {
        var (report, state) = (Report, results.State);
        string?[] troubles =
        [
            state.Unwritten.Cause is { } cause ? $"The history cannot be written: {cause}" : null,
            config.ReloadFailure is null
                ? null
                : "The last reload was refused, and the old config goes on. The log has the errors.",
        ];
        return new StatusAnswer(
            Release.Version,
            report.At,
            IsStale,
            report.IsProvisional,
            report.Live.HasSyntheticHistory,
            state.Devices.Count,
            state.Devices.Count(device => device.Reachable == false),
            [
                .. troubles.OfType<string>(),
                .. results.Cluster?.Warnings ?? [],
                .. Sentences(report.Live.Warnings),
                .. state.Unrouted.Select(cable => $"{cable.Name} is no path: {cable.Reason}."),
            ],
            [
                .. (reviewer.Result?.Suspects ?? []).Select(suspect => new SuspectAnswer(
                    suspect.Name,
                    [.. suspect.Cause.Members.Select(id => $"{id}")],
                    suspect.Cause.SharedOutages.Count,
                    suspect.Effects.ToDictionary(effect => effect.Pair.Name, effect => effect.After.LowerAvailability),
                    suspect.Yaml
                )),
            ],
            [.. (forecaster.Result ?? []).Select(Reports.WorkReport.Of)],
            [
                .. report
                    .Live.DeviceGroups.OrderByDescending(group => group.CutsOff)
                    .Take(100)
                    .Select(group => new DeviceGroupAnswer(
                        group.Name,
                        group.Source,
                        group.Device,
                        group.Links,
                        group.CutsOff
                    )),
            ],
            results.Cluster is { } cluster
                ? new ClusterAnswer(cluster.Instance, cluster.Judge, cluster.Instances)
                : null
        );
    }

    private static IEnumerable<string> Sentences(IEnumerable<Problem> warnings) =>
        warnings.Take(100).Select(warning => $"{warning with { Source = Path.GetFileName(warning.Source) }}");
}
