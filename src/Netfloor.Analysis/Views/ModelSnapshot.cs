using System.Text.Json.Nodes;
using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Views;

/// <summary>A service's model with all that it was made from, so that a command elsewhere can make the same one.</summary>
/// <param name="Network">As a network file, in which whatever is estimated has no figure.</param>
/// <param name="MayBe">By link: what it may be under other names, with any figure that is stated for that.</param>
/// <param name="Histories">By component.</param>
/// <param name="Counting">How they count.</param>
/// <param name="Out">What the live lower bound takes out.</param>
/// <param name="Results">By pair: the service's own results, design and live. Provisional ones are left out.</param>
internal sealed record ModelSnapshot(
    JsonObject Network,
    Dictionary<string, Dictionary<string, double?>> MayBe,
    Dictionary<string, ModelSnapshot.SerializedHistory> Histories,
    ModelSnapshot.SerializedRules Counting,
    List<string> Out,
    Dictionary<string, ModelSnapshot.SerializedResult[]> Results
)
{
    public static ModelSnapshot Create(
        NetworkModel model,
        NetworkHistory past,
        TimeSpan window,
        LiveFaults condition,
        IReadOnlyList<PairReport> pairs
    )
    {
        // A pair whose end has not been found must come out as cut, and not go missing.
        var kept = pairs.Where(pair => pair.Pair.Ends.Skip(1).Any()).ToList();
        var missing = kept.SelectMany(pair => pair.Pair.Ends)
            .Except(model.Spec.NodeNames)
            .Select(name => new NodeSpec(name) { Unavailability = 0 });
        var spec = model.Spec with
        {
            Nodes = [.. model.Spec.WithAllNodes().Nodes, .. missing],
            Links = [.. model.Spec.Links.Select(link => link with { Class = LinkClasses.Classify(link) })],
            Pairs = [.. kept.Select(pair => new PairSpec(pair.Pair, AmongAll: false, Line: 0))],
        };
        return new(
            NetworkSpecWriter.ToJson(spec),
            spec.Links.Where(link => link.PossiblePredecessors.Count > 0)
                .ToDictionary(
                    link => link.Name,
                    link =>
                        link.PossiblePredecessors.DistinctBy(other => other.Name)
                            .ToDictionary(other => other.Name, other => other.Unavailability)
                ),
            past.Histories.ToDictionary(
                entry => $"{entry.Key}",
                entry => SerializedHistory.FromHistory(entry.Value, past.Rules.Maintenance(entry.Key))
            ),
            new SerializedRules(
                Ticks([past.Rules.Window]),
                window.TotalSeconds,
                past.Rules.CountPlanned,
                past.Confidence,
                past.AssumesSharedCauses
            ),
            [.. condition.States.Keys.Where(model.Network.Contains).Select(id => $"{id}")],
            kept.Where(pair => !pair.IsProvisional)
                .ToDictionary(
                    pair => pair.Pair.Name,
                    pair =>
                        new[]
                        {
                            SerializedResult.FromResult(pair.Design.Result),
                            SerializedResult.FromResult(pair.Live.Result),
                        }
                )
        );
    }

    /// <param name="spec">Read from <see cref="Network"/>.</param>
    public NetworkSpec RestorePredecessors(NetworkSpec spec) =>
        spec.MapComponents(component =>
            component is LinkSpec && MayBe.TryGetValue(component.Name, out var others)
                ? component with
                {
                    PossiblePredecessors =
                    [
                        .. others.Select(other => new LinkSpec(other.Key, null, null) { Unavailability = other.Value }),
                    ],
                }
                : component
        );

    public NetworkHistory ToHistory()
    {
        var work = Histories
            .Where(entry => entry.Value.Work.Length > 0)
            .ToDictionary(entry => IdOf(entry.Key), entry => PeriodsOf(entry.Value.Work));
        var rules = new CountingRules(PeriodsOf(Counting.Window)[0], Counting.CountPlanned)
        {
            Maintenance = id => work.GetValueOrDefault(id) ?? [],
        };
        return new(
            Histories.ToDictionary(entry => IdOf(entry.Key), entry => entry.Value.ToHistory()),
            rules,
            Counting.Confidence
        )
        {
            AssumesSharedCauses = Counting.AssumesSharedCauses,
        };
    }

    public List<ComponentId> GetUnavailableComponents() => Out.ConvertAll(IdOf);

    private static ComponentId IdOf(string text) =>
        ComponentId.FromText(text) ?? throw new FormatException($"{Spelling.Quote(text)} is no component.");

    private static long[] Ticks(IEnumerable<Period> periods) =>
        [.. periods.SelectMany(period => new[] { period.Start.UtcTicks, period.End.UtcTicks })];

    private static List<Period> PeriodsOf(long[] ticks) =>
        [.. ticks.Chunk(2).Select(ends => new Period(new(ends[0], TimeSpan.Zero), new(ends[1], TimeSpan.Zero)))];

    public sealed record SerializedRules(
        long[] Window,
        double WindowSeconds,
        bool CountPlanned,
        double Confidence,
        bool AssumesSharedCauses
    );

    /// <summary>Periods are ticks, two for each. An outage's traits are its kind, source, cause and whether it is open, in four bits each.</summary>
    public sealed record SerializedHistory(long[] Observed, long[] Outages, int[] Traits, long[] Work)
    {
        public static SerializedHistory FromHistory(ComponentHistory history, IReadOnlyList<Period> work) =>
            new(
                Ticks(history.Observed),
                Ticks(history.Outages.Select(outage => outage.Period)),
                [
                    .. history.Outages.Select(outage =>
                        (int)outage.Kind
                        | ((int)outage.Source << 4)
                        | ((int)outage.Cause << 8)
                        | (outage.IsOpen ? 1 << 12 : 0)
                    ),
                ],
                Ticks(work)
            );

        public ComponentHistory ToHistory() =>
            new(
                PeriodsOf(Observed),
                [
                    .. PeriodsOf(Outages)
                        .Zip(Traits, (period, bits) =>
                            new Outage(period, (OutageKind)(bits & 15), (Source)((bits >> 4) & 15))
                            {
                                Cause = (OutageCause)((bits >> 8) & 15),
                                IsOpen = bits >> 12 == 1,
                            }
                        ),
                ]
            );
    }

    public sealed record SerializedResult(
        double Min,
        double Max,
        double Estimate,
        bool Exact,
        bool WithinTolerance,
        double Gap,
        string? Note,
        Margin? Margin,
        double? Shown,
        double Allowed
    )
    {
        public static SerializedResult FromResult(PairResult own) =>
            new(
                own.Unavailability.Min,
                own.Unavailability.Max,
                own.Estimate,
                own.Exact,
                own.WithinTolerance,
                own.Gap,
                own.Note,
                own.Margin,
                own.ObservedUnavailability,
                own.CommonCauseAllowance
            );

        public PairResult ToResult() =>
            new(new Bounds(Min, Max), Estimate, Exact, WithinTolerance)
            {
                Gap = Gap,
                Note = Note,
                Margin = Margin,
                ObservedUnavailability = Shown,
                CommonCauseAllowance = Allowed,
            };
    }
}
