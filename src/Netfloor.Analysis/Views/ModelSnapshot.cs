using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Views;

/// <summary>
/// The JSON body of <c>/api/v1/model</c>. It holds everything that a running service built its model from, so that a
/// command on another machine can build the same model.
/// </summary>
/// <remarks>
/// The command and the service may be of different versions, so every JSON name is explicit and must not change.
/// </remarks>
/// <param name="Network">The network in the format of a network file. Estimated components have no figure.</param>
/// <param name="PossiblePredecessors">
/// For each link, the names of the links that it may have replaced, each with its stated unavailability if it has one.
/// </param>
/// <param name="Histories">The history of each component.</param>
/// <param name="Counting">The rules by which the histories are counted.</param>
/// <param name="UnavailableComponents">The components that the live lower bound does not rely on.</param>
/// <param name="Results">
/// For each pair, the service's design result and then its live result. Pairs with provisional results are left out.
/// </param>
internal sealed record ModelSnapshot(
    [property: JsonPropertyName("network")] JsonObject Network,
    [property: JsonPropertyName("may_be")] Dictionary<string, Dictionary<string, double?>> PossiblePredecessors,
    [property: JsonPropertyName("histories")] Dictionary<string, ModelSnapshot.SerializedHistory> Histories,
    [property: JsonPropertyName("counting")] ModelSnapshot.SerializedRules Counting,
    [property: JsonPropertyName("out")] List<string> UnavailableComponents,
    [property: JsonPropertyName("results")] Dictionary<string, ModelSnapshot.SerializedResult[]> Results
)
{
    /// <param name="model">The service's current model.</param>
    /// <param name="history">The history that the model was built from.</param>
    /// <param name="window">How far back estimates look.</param>
    /// <param name="faults">The current faults.</param>
    /// <param name="pairs">The service's current report on each pair.</param>
    public static ModelSnapshot Create(
        NetworkModel model,
        NetworkHistory history,
        TimeSpan window,
        LiveFaults faults,
        IReadOnlyList<PairReport> pairs
    )
    {
        var reports = pairs.Where(report => report.Pair.Ends.Skip(1).Any()).ToList();
        var spec = CreateSelfContainedSpec(model.Spec, reports.ConvertAll(report => report.Pair));
        var predecessors = spec
            .Links.Where(link => link.PossiblePredecessors.Count > 0)
            .ToDictionary(link => link.Name, SerializePredecessors);
        var histories = history.Histories.ToDictionary(
            entry => $"{entry.Key}",
            entry => SerializedHistory.FromHistory(entry.Value, history.Rules.Maintenance(entry.Key))
        );
        var rules = new SerializedRules(
            ToTicks([history.Rules.Window]),
            window.TotalSeconds,
            history.Rules.CountPlanned,
            history.Confidence,
            history.AssumesSharedCauses
        );
        var unavailable = faults.States.Keys.Where(model.Network.Contains).Select(id => $"{id}").ToList();
        var results = reports
            .Where(report => !report.IsProvisional)
            .ToDictionary(report => report.Pair.Name, SerializeResults);
        return new ModelSnapshot(NetworkSpecWriter.ToJson(spec), predecessors, histories, rules, unavailable, results);
    }

    /// <summary>Adds the links' possible predecessors, which the format of a network file cannot hold.</summary>
    /// <param name="spec">The spec that was read from <see cref="Network"/>.</param>
    public NetworkSpec RestorePredecessors(NetworkSpec spec) =>
        spec.MapComponents(component =>
        {
            if (component is not LinkSpec || !PossiblePredecessors.TryGetValue(component.Name, out var figuresByName))
            {
                return component;
            }

            var predecessors = figuresByName.Select(entry => new LinkSpec(entry.Key, From: null, To: null)
            {
                Unavailability = entry.Value,
            });
            return component with { PossiblePredecessors = [.. predecessors] };
        });

    public NetworkHistory ToHistory()
    {
        var maintenance = Histories
            .Where(entry => entry.Value.Maintenance.Length > 0)
            .ToDictionary(entry => ParseId(entry.Key), entry => ToPeriods(entry.Value.Maintenance));
        var rules = new CountingRules(ToPeriods(Counting.Window)[0], Counting.CountPlanned)
        {
            Maintenance = id => maintenance.GetValueOrDefault(id) ?? [],
        };
        var histories = Histories.ToDictionary(entry => ParseId(entry.Key), entry => entry.Value.ToHistory());
        return new NetworkHistory(histories, rules, Counting.Confidence)
        {
            AssumesSharedCauses = Counting.AssumesSharedCauses,
        };
    }

    public List<ComponentId> GetUnavailableComponents() => UnavailableComponents.ConvertAll(ParseId);

    private static NetworkSpec CreateSelfContainedSpec(NetworkSpec spec, List<Pair> pairs)
    {
        // An end that has not been discovered becomes an isolated node, so that its pair is kept and is disconnected.
        var missingNodes = pairs
            .SelectMany(pair => pair.Ends)
            .Except(spec.NodeNames)
            .Select(name => new NodeSpec(name) { Unavailability = 0 });
        return spec with
        {
            Nodes = [.. spec.WithAllNodes().Nodes, .. missingNodes],
            Links = [.. spec.Links.Select(link => link with { Class = LinkClasses.Classify(link) })],
            Pairs = [.. pairs.Select(pair => new PairSpec(pair, AmongAll: false, Line: 0))],
        };
    }

    private static Dictionary<string, double?> SerializePredecessors(LinkSpec link) =>
        link
            .PossiblePredecessors.DistinctBy(predecessor => predecessor.Name)
            .ToDictionary(predecessor => predecessor.Name, predecessor => predecessor.Unavailability);

    private static SerializedResult[] SerializeResults(PairReport report) =>
        [SerializedResult.FromResult(report.Design.Result), SerializedResult.FromResult(report.Live.Result)];

    private static ComponentId ParseId(string text) =>
        ComponentId.FromText(text) ?? throw new FormatException($"{Spelling.Quote(text)} is no component.");

    /// <summary>Flattens periods into UTC ticks: the start and then the end of each.</summary>
    private static long[] ToTicks(IEnumerable<Period> periods) =>
        [.. periods.SelectMany(period => new[] { period.Start.UtcTicks, period.End.UtcTicks })];

    private static List<Period> ToPeriods(long[] ticks) =>
        [.. ticks.Chunk(2).Select(ends => new Period(ToUtcTime(ends[0]), ToUtcTime(ends[1])))];

    private static DateTimeOffset ToUtcTime(long ticks) => new(ticks, TimeSpan.Zero);

    /// <summary>The JSON form of the counting rules and the estimation settings.</summary>
    /// <param name="Window">The start and the end of the counted period, in UTC ticks.</param>
    /// <param name="WindowSeconds">The configured length of the history window.</param>
    /// <param name="CountPlanned">Whether planned work counts as downtime.</param>
    /// <param name="Confidence">The confidence level of the bounds.</param>
    /// <param name="AssumesSharedCauses">Whether undeclared common-cause failures are allowed for.</param>
    public sealed record SerializedRules(
        [property: JsonPropertyName("window")] long[] Window,
        [property: JsonPropertyName("window_seconds")] double WindowSeconds,
        [property: JsonPropertyName("count_planned")] bool CountPlanned,
        [property: JsonPropertyName("confidence")] double Confidence,
        [property: JsonPropertyName("assumes_shared_causes")] bool AssumesSharedCauses
    );

    /// <summary>The compact JSON form of one component's history. Each period is two UTC tick counts.</summary>
    /// <param name="Observed">The periods in which the component's state was known.</param>
    /// <param name="Outages">The periods of its outages.</param>
    /// <param name="OutageAttributes">
    /// One number for each outage. From the lowest bits, it packs the kind, the source, the cause and whether the
    /// outage is open, in four bits each.
    /// </param>
    /// <param name="Maintenance">The periods of planned work that affect the component.</param>
    public sealed record SerializedHistory(
        [property: JsonPropertyName("observed")] long[] Observed,
        [property: JsonPropertyName("outages")] long[] Outages,
        [property: JsonPropertyName("traits")] int[] OutageAttributes,
        [property: JsonPropertyName("work")] long[] Maintenance
    )
    {
        private const int FieldMask = 0b1111;
        private const int SourceShift = 4;
        private const int CauseShift = 8;
        private const int IsOpenShift = 12;

        public static SerializedHistory FromHistory(ComponentHistory history, IReadOnlyList<Period> maintenance) =>
            new(
                ToTicks(history.Observed),
                ToTicks(history.Outages.Select(outage => outage.Period)),
                [.. history.Outages.Select(PackAttributes)],
                ToTicks(maintenance)
            );

        public ComponentHistory ToHistory() =>
            new(ToPeriods(Observed), [.. ToPeriods(Outages).Zip(OutageAttributes, UnpackOutage)]);

        private static int PackAttributes(Outage outage) =>
            (int)outage.Kind
            | ((int)outage.Source << SourceShift)
            | ((int)outage.Cause << CauseShift)
            | (outage.IsOpen ? 1 << IsOpenShift : 0);

        private static Outage UnpackOutage(Period period, int attributes) =>
            new(period, (OutageKind)(attributes & FieldMask), (Source)((attributes >> SourceShift) & FieldMask))
            {
                Cause = (OutageCause)((attributes >> CauseShift) & FieldMask),
                IsOpen = attributes >> IsOpenShift == 1,
            };
    }

    /// <summary>
    /// The JSON form of a <see cref="PairResult"/>. The bounds and the estimate are unavailabilities.
    /// </summary>
    public sealed record SerializedResult(
        [property: JsonPropertyName("min")] double Min,
        [property: JsonPropertyName("max")] double Max,
        [property: JsonPropertyName("estimate")] double Estimate,
        [property: JsonPropertyName("exact")] bool Exact,
        [property: JsonPropertyName("within_tolerance")] bool WithinTolerance,
        [property: JsonPropertyName("gap")] double Gap,
        [property: JsonPropertyName("note")] string? Note,
        [property: JsonPropertyName("margin")] Margin? Margin,
        [property: JsonPropertyName("shown")] double? ObservedUnavailability,
        [property: JsonPropertyName("allowed")] double CommonCauseAllowance
    )
    {
        public static SerializedResult FromResult(PairResult result) =>
            new(
                result.Unavailability.Min,
                result.Unavailability.Max,
                result.Estimate,
                result.Exact,
                result.WithinTolerance,
                result.Gap,
                result.Note,
                result.Margin,
                result.ObservedUnavailability,
                result.CommonCauseAllowance
            );

        public PairResult ToResult() =>
            new(new Bounds(Min, Max), Estimate, Exact, WithinTolerance)
            {
                Gap = Gap,
                Note = Note,
                Margin = Margin,
                ObservedUnavailability = ObservedUnavailability,
                CommonCauseAllowance = CommonCauseAllowance,
            };
    }
}
