using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Api;

/// <summary>Answers from the last finished report.</summary>
internal sealed class ReportQueries(
    CurrentConfig config,
    IServiceResults results,
    HistoryReviewer reviewer,
    MaintenanceForecaster forecaster,
    JobHealth health,
    IHistoryStore store,
    TimeProvider time
)
{
    public static Syntax<View> ViewSyntax { get; } = Syntax.OneOf(("design", View.Design), ("live", View.Live));

    public Report LatestReport =>
        results.Report
        ?? throw new ApiException(StatusCodes.Status503ServiceUnavailable, "The first analysis has not finished yet.");

    /// <summary>For answers that are worked out from the model, which must not be one that has been replaced.</summary>
    public Report UpToDateReport
    {
        get
        {
            var report = LatestReport;
            RequireSameConfigAsLeader();
            return report.IsModelOutdated
                ? throw new ApiException(
                    StatusCodes.Status503ServiceUnavailable,
                    "The model is being made again after a change."
                )
                : report;
        }
    }

    private bool IsStale => results.Cluster?.StaleReason is not null || health.IsStale(config.Value.Schedules);

    /// <summary>Disconnected pairs, then those that have lost redundancy, then by verdict, and by how far they are from their targets.</summary>
    public static (bool, bool, Verdict, double, double) GetSeverity(PairReport pair)
    {
        var bounds = pair.Live.Result.Unavailability;
        return (
            bounds.Min >= 1,
            pair.HasLostRedundancy,
            pair.GetVerdict(View.Live) ?? Verdict.Met,
            bounds.Max / (pair.Pair.TargetUnavailability + 1e-300) ?? 0,
            bounds.Max
        );
    }

    public static List<PairReport> SelectPairs(Report report, IReadOnlyCollection<string> names) =>
        names.Except(report.Pairs.Select(pair => pair.Pair.Name)).FirstOrDefault() is { } unknown
            ? throw new ApiException(
                StatusCodes.Status404NotFound,
                $"There is no pair {Spelling.Quote(unknown)}. {Spelling.Suggest(unknown, report.Pairs.Select(pair => pair.Pair.Name), "see /api/v1/pairs")}."
            )
            : [.. report.Pairs.Where(pair => names.Count == 0 || names.Contains(pair.Pair.Name))];

    public static ComponentId FindComponent(IReadOnlyCollection<ComponentId> components, string name, string parameter)
    {
        var names = new ComponentNameResolver(components);
        try
        {
            return names.Resolve(name, parameter);
        }
        catch (InputException unknown) when (names.FindMatches(name).Count == 0)
        {
            throw new ApiException(StatusCodes.Status404NotFound, unknown.Message);
        }
    }

    /// <summary>A bound from a config that lacks one of the judge's risk groups, say, could be too high.</summary>
    public void RequireSameConfigAsLeader()
    {
        if (results.Cluster is { KeysDifferingFromLeader: [_, ..] keys } cluster)
        {
            throw new ApiException(
                StatusCodes.Status503ServiceUnavailable,
                $"This instance's config differs from the judge's in {string.Join(", ", keys)}. Ask {cluster.Leader}, or reload both with the same file."
            );
        }
    }

    public PairsAnswer GetPairs(string[] names, PagingParameters paging)
    {
        var (report, records) = (LatestReport, reviewer.Result?.Records);
        var pairs = SelectPairs(report, names);
        var page = paging
            .SelectPage(pairs.OrderByDescending(GetSeverity))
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
                entry.GetVerdict(View.Design) == Verdict.Unproven
                    ? reviewer.Result?.Proofs.GetValueOrDefault(entry.Pair.Name)
                    : null
            ));
        return new PairsAnswer(
            report.At,
            IsStale,
            new(report.NetworkIndex(View.Design), report.NetworkIndex(View.Live)),
            pairs.Count,
            paging.GetNextOffset(pairs.Count),
            [.. page],
            [.. Sentences(report.LiveModel.UnappliedEntries)]
        );
    }

    public TopologyAnswer GetTopology(PagingParameters paging)
    {
        var (report, state) = (LatestReport, results.State);
        var model = report.Model;
        var network = report.Model.Network;
        var devices = state.Devices.ToDictionary(device => device.Name);
        var polled = state.Links.Select(link => link.Name).ToHashSet();
        var page = paging.SelectPage(network.Components.Index()).ToLookup(entry => entry.Item.Kind);
        ComponentAnswer Figures(ComponentId id, bool isPolled) =>
            new(
                id.Name,
                report.Faults.States.GetValueOrDefault(id, isPolled ? Standing.Up : Standing.Unpolled),
                1 - model.CentralFigures[id].Unavailability,
                model.Estimates.ContainsKey(id),
                model.CentralFigures[id].RepairSeconds,
                model.GetTally(id).ObservedSeconds,
                model.GetTally(id).Incidents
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
            paging.GetNextOffset(network.Components.Count),
            [.. nodes],
            [.. links],
            [.. page[ComponentKind.Group].Select(entry => Figures(entry.Item, isPolled: false))]
        );
    }

    public OutagesAnswer GetOutages(string? component, string? since, string? until, PagingParameters paging)
    {
        var times = TimeReader.CreateSyntax(new TimeSettings(), time.GetUtcNow());
        var (start, end) = (
            times.Read(nameof(since), since) ?? Period.Always.Start,
            times.Read(nameof(until), until) ?? Period.Always.End
        );
        var id = component is null
            ? (ComponentId?)null
            : FindComponent(
                [.. LatestReport.Model.Network.Components.Union(store.ReadComponents())],
                component,
                nameof(component)
            );
        var (total, outages) = store.ReadOutages(
            id,
            start <= end
                ? new Period(start, end)
                : throw new InputException(nameof(since), "it must be before until", "Check the two times"),
            paging.Parse().Offset,
            paging.Parse().Limit
        );
        return new OutagesAnswer(
            total,
            paging.GetNextOffset(total),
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

    public IResult GetNetworkFile(string? view, string? figures, string? format)
    {
        var (report, shown) = (UpToDateReport, ViewSyntax.Read(nameof(view), view) ?? View.Design);
        var atLimits = Syntax.OneOf(("guaranteed", true), ("central", false)).Read(nameof(figures), figures) ?? true;
        var spec = report.Model.ToStatedSpec(
            atLimits,
            report.Pairs.Select(pair =>
                atLimits ? NetworkModel.WithCommonCauseAllowance(pair.Pair, pair[shown].Result) : pair.Pair
            ),
            shown == View.Live ? report.Faults.States.Keys : []
        );
        return Syntax.OneOf(("json", false), ("yaml", true)).Read(nameof(format), format) == true
            ? Results.Text(NetworkSpecWriter.ToYaml(spec), "application/yaml; charset=utf-8")
            : Results.Json(NetworkSpecWriter.ToJson(spec));
    }

    public ModelSnapshot GetModelSnapshot()
    {
        var report = UpToDateReport;
        return ModelSnapshot.Create(
            report.Model,
            report.LiveModel.History!,
            config.Value.History.Window,
            report.Faults,
            report.Pairs
        );
    }

    public StatusAnswer GetStatus()
    {
        var (report, state) = (LatestReport, results.State);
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
            report.LiveModel.HasSyntheticHistory,
            state.Devices.Count,
            state.Devices.Count(device => device.Reachable == false),
            [
                .. troubles.OfType<string>(),
                .. results.Cluster?.Warnings ?? [],
                .. Sentences(report.LiveModel.Warnings),
                .. state.UnroutedCables.Select(cable => $"{cable.Name} is no path: {cable.Reason}."),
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
            [.. (forecaster.Result ?? []).Select(Reports.WorkReport.Create)],
            [
                .. report
                    .LiveModel.DeviceGroups.OrderByDescending(group => group.CutsOff)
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
                ? new ClusterAnswer(cluster.Instance, cluster.Leader, cluster.Instances)
                : null
        );
    }

    private static IEnumerable<string> Sentences(IEnumerable<InputProblem> warnings) =>
        warnings.Take(100).Select(warning => $"{warning with { Source = Path.GetFileName(warning.Source) }}");
}
