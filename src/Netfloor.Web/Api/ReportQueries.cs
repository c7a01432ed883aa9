using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Web.Api.Answers;
using Netfloor.Web.Reports;

namespace Netfloor.Web.Api;

/// <summary>Answers <c>/api/v1/pairs</c> and <c>/api/v1/status</c> from the last finished analysis.</summary>
internal sealed class ReportQueries(
    CurrentConfig config,
    ReportProvider reports,
    IServiceResults results,
    HistoryReviewer reviewer,
    MaintenanceForecaster forecaster,
    JobHealth jobHealth
)
{
    private const int MaxListedProblems = 100;
    private const int MaxListedDeviceGroups = 100;

    private bool IsStale => results.Cluster?.StaleReason is not null || jobHealth.IsStale(config.Value.Schedules);

    /// <summary>Returns a page of the named pairs, or of all pairs if no name is given, the worst first.</summary>
    public PairsAnswer GetPairs(string[] names, PagingParameters paging)
    {
        var report = reports.GetLatestReport();
        var review = reviewer.Result;
        var state = results.State;
        var pairs = RequestParsing.SelectPairs(report, names);
        var page = paging.Parse();
        var pairsOnPage = page.Slice(PairSeverity.OrderWorstFirst(pairs, pair => pair));
        return new PairsAnswer(
            report.At,
            IsStale,
            new ByView<double?>(report.NetworkIndex(View.Design), report.NetworkIndex(View.Live)),
            pairs.Count,
            page.GetNextOffset(pairs.Count),
            [.. pairsOnPage.Select(pair => DescribePair(pair, report.Model.Network, state, review))],
            [.. FormatProblems(report.LiveModel.UnappliedEntries)]
        );
    }

    public StatusAnswer GetStatus()
    {
        var report = reports.GetLatestReport();
        var state = results.State;
        var cluster = results.Cluster;
        var deviceGroups = report
            .LiveModel.DeviceGroups.OrderByDescending(group => group.CutsOff)
            .Take(MaxListedDeviceGroups)
            .Select(group => new DeviceGroupAnswer(group.Name, group.Source, group.Device, group.Links, group.CutsOff));
        return new StatusAnswer(
            Release.Version,
            report.At,
            IsStale,
            report.IsProvisional,
            report.LiveModel.HasSyntheticHistory,
            state.Devices.Count,
            state.Devices.Count(device => device.Reachable == false),
            ListWarnings(report, state, cluster),
            [.. (reviewer.Result?.Suspects ?? []).Select(SuspectAnswer.Create)],
            [.. (forecaster.Result ?? []).Select(WorkReport.Create)],
            [.. deviceGroups],
            cluster is null ? null : new ClusterAnswer(cluster.Instance, cluster.Leader, cluster.Instances)
        );
    }

    private static PairAnswer DescribePair(
        PairReport report,
        Network network,
        NetworkState state,
        HistoryReview? review
    )
    {
        var pair = report.Pair;
        var isAmongAllNodes = pair.Among.Count == network.Nodes.Count;
        var isUnproven = report.GetVerdict(View.Design) == Verdict.Unproven;
        var observed = review?.Records.GetValueOrDefault(pair.Name) is { } record
            ? new ObservedAnswer(1 - record.Unavailability, record.ObservedSeconds, record.Incidents.Count)
            : null;
        var forwarding = state.Forwarding.GetValueOrDefault(pair.Name);
        return new PairAnswer(
            pair.Name,
            pair.From,
            pair.To,
            isAmongAllNodes ? null : pair.Among,
            1 - pair.TargetUnavailability,
            pair.Weight,
            new ViewAnswer(report, View.Design),
            new ViewAnswer(report, View.Live),
            [.. report.Live.DegradedBy.Select(cause => new ComponentState(cause.Component.ToString(), cause.Standing))],
            observed,
            report.IsProvisional,
            report.HasLostRedundancy,
            report.IsInMaintenance,
            isUnproven ? review?.Proofs.GetValueOrDefault(pair.Name) : null,
            report.Design.LeftOutPaths,
            forwarding is null ? null : new ForwardingAnswer(forwarding.Status, forwarding.Router, forwarding.Problem)
        );
    }

    /// <summary>Lists the pairs whose routes end nowhere, with those that used to work first.</summary>
    private static IEnumerable<string> ListForwardingWarnings(NetworkState state) =>
        state
            .Forwarding.Where(entry => entry.Value.Status != ForwardingStatus.Working)
            .OrderByDescending(entry => entry.Value.Status == ForwardingStatus.Broken)
            .ThenBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry =>
                entry.Value.Status == ForwardingStatus.Broken
                    ? $"Pair '{entry.Key}' has lost its route: {entry.Value.Problem}."
                    : $"Pair '{entry.Key}' has never been seen to have a route: {entry.Value.Problem}."
            );

    /// <summary>Formats problems in the config as sentences that give the file's name without its folder.</summary>
    private static IEnumerable<string> FormatProblems(IEnumerable<InputProblem> problems) =>
        problems
            .Take(MaxListedProblems)
            .Select(problem => problem with { Source = Path.GetFileName(problem.Source) })
            .Select(problem => problem.ToString());

    private List<string> ListWarnings(Report report, NetworkState state, ClusterStatus? cluster)
    {
        var warnings = new List<string>();
        if (state.Unwritten.Cause is { } cause)
        {
            warnings.Add($"The history cannot be written: {cause}");
        }

        if (config.ReloadFailure is not null)
        {
            warnings.Add("The last reload was refused, and the old config goes on. The log has the errors.");
        }

        warnings.AddRange(cluster?.Warnings ?? []);
        warnings.AddRange(ListForwardingWarnings(state).Take(MaxListedProblems));
        warnings.AddRange(FormatProblems(report.LiveModel.Warnings));
        warnings.AddRange(LeftOutPathWarnings.List(report.Pairs).Take(MaxListedProblems));
        warnings.AddRange(state.UnroutedCables.Select(cable => $"{cable.Name} is no path: {cable.Reason}."));
        return warnings;
    }
}
