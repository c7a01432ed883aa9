using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a component's history, and that of its kind, says about it.</summary>
/// <param name="Central">The best single figure.</param>
/// <param name="Uncertainty">What its unavailability may be.</param>
/// <param name="Tally">Its own evidence.</param>
/// <param name="Limit">The mean of the draws beyond the confidence. Unlike quantiles, such limits add up to a limit for a whole path.</param>
public sealed record Estimate(Figure Central, Uncertainty Uncertainty, Tally Tally, Lazy<double> Limit);

/// <summary>Estimates each component from its own history and from those of its class. Immutable.</summary>
/// <remarks>The same evidence gives the same draws, and a little more evidence moves them a little. docs/estimates.md has the model.</remarks>
public sealed class Estimator
{
    private const double Hour = 3600;
    private const double Day = 86_400;

    private readonly Dictionary<ComponentId, PoolMember> _members;
    private readonly Dictionary<(ComponentKind Kind, string? Class), Lazy<ComponentPool>> _pools = [];
    private readonly IReadOnlyDictionary<ComponentId, string> _classes;
    private readonly StratifiedSampler _strata;

    public Estimator(IReadOnlyDictionary<ComponentId, Evidence> evidence, double confidence)
        : this(evidence, confidence, new Dictionary<ComponentId, string>()) { }

    /// <param name="evidence">By component.</param>
    /// <param name="confidence">Of the limits.</param>
    /// <param name="classes">A component with no class learns from all of its kind.</param>
    internal Estimator(
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        double confidence,
        IReadOnlyDictionary<ComponentId, string> classes
    )
    {
        (Confidence, _strata, _classes) = (
            confidence,
            StratifiedSampler.WithSampleCount(UncertainFigures.DrawsFor(confidence)),
            classes
        );
        var recent = LatestQuarter(evidence.Values);
        var all = (
            from entry in evidence.AsParallel()
            let episodes = OutageEpisodes.Create(entry.Value)
            select (Id: entry.Key, Member: PoolMember.Of(entry.Value, episodes, recent), episodes.Amounts)
        )
            .AsSequential()
            .OrderBy(entry => entry.Id.Name, StringComparer.Ordinal)
            .ToList();
        _members = all.ToDictionary(entry => entry.Id, entry => entry.Member);
        var (byKind, byClass) = (all.ToLookup(entry => entry.Id.Kind), all.ToLookup(entry => KeyOf(entry.Id)));
        foreach (
            var key in Enum.GetValues<ComponentKind>()
                .Select(kind => (Kind: kind, Class: (string?)null))
                .Union(classes.Keys.Select(KeyOf))
        )
        {
            var peers = key.Class is null ? byKind[key.Kind] : byClass[key];
            var (members, episodes) = (
                peers.Select(peer => peer.Member).ToList(),
                new EpisodeBootstrap(peers.SelectMany(peer => peer.Amounts))
            );
            _pools[key] = new(() =>
                new ComponentPool(
                    members,
                    episodes,
                    WidePriorOf(key.Kind),
                    key.Class is null ? null : PoolOf(key.Kind),
                    _strata,
                    $"{key}"
                )
            );
        }
    }

    public double Confidence { get; }

    public int Draws => _strata.Count;

    /// <summary>The middle of what is believed before any history. The belief is wide, and a few outages outweigh it.</summary>
    public static (double UpSeconds, double RepairSeconds) PriorOf(ComponentKind kind) =>
        kind switch
        {
            ComponentKind.Link => (120 * Day, 4 * Hour),
            ComponentKind.Node => (2 * 365 * Day, 2 * Hour),
            _ => (5 * 365 * Day, 12 * Hour),
        };

    public Tally TallyOf(ComponentId component) => _members.GetValueOrDefault(component).Tally;

    /// <param name="component">It need not have a history.</param>
    /// <param name="repairSeconds">A stated repair time. It can lengthen the estimated one, and never shortens it.</param>
    public Estimate Of(ComponentId component, double? repairSeconds = null) =>
        Of(component, repairSeconds, _classes.GetValueOrDefault(component));

    /// <summary>The same for a component that may be new, and so not be among the classes.</summary>
    internal Estimate Of(ComponentId component, double? repairSeconds, string? ofClass)
    {
        var (own, least) = (_members.GetValueOrDefault(component), repairSeconds ?? 0);
        var pool = _pools.GetValueOrDefault((component.Kind, ofClass))?.Value ?? PoolOf(component.Kind);
        return new Estimate(
            new Figure(OfOdds(pool.Central(own, pool.Mean, least)), Math.Max(least, pool.RepairSeconds(own))),
            new Uncertainty(OfOdds(1.5 * pool.Central(own, pool.High, least)), new(Draw))
            {
                ObservedUnavailability = own.Tally.DownSeconds / Math.Max(Day, own.Tally.ObservedSeconds),
            },
            own.Tally,
            new(() => Draw().Order().Skip((int)(Confidence * Draws)).Average())
        );

        double[] Draw()
        {
            // However good its peers are, no component is promised more than it has given. The day keeps a first hour from deciding.
            var draws = pool.Draw(own, least, StratifiedSampler.CreateRandom($"{component}"));
            var given = own.Tally.DownSeconds / (own.Tally.UpSeconds + Day);
            var (rank, under) = (UncertainFigures.RankFor(Draws, Confidence), draws.Count(drawn => drawn < given));
            var scale = under > rank ? given / draws.Order().ElementAt(rank) : 1;
            foreach (ref var drawn in draws.AsSpan())
            {
                drawn = OfOdds(drawn * scale);
            }

            return draws;
        }
    }

    /// <summary>How likely a component is to take part in a shared outage, beside the others. A clean record earns none less than its class.</summary>
    internal double GetCommonCauseWeight(ComponentId component)
    {
        var pool = _pools[KeyOf(component)].Value;
        return Math.Max(pool.Mean, pool.Central(_members.GetValueOrDefault(component), pool.Mean, leastRepair: 0));
    }

    // A router is restarted or swapped within a day, while a cable may wait a week for its crew.
    private static (double UpSeconds, double RepairSeconds, double LogSpread) WidePriorOf(ComponentKind kind) =>
        (PriorOf(kind).UpSeconds, PriorOf(kind).RepairSeconds, kind == ComponentKind.Node ? 1.4 : 2);

    private static double OfOdds(double odds) => Math.Clamp(odds / (1 + odds), 1e-15, 1 - 1e-9);

    private static Period LatestQuarter(IEnumerable<Evidence> evidence) =>
        evidence.Select(own => own.Observed).Where(observed => observed.Count > 0).ToList() is [_, ..] all
        && all.Max(observed => observed[^1].End) is var end
            ? new Period(end - ((end - all.Min(observed => observed[0].Start)) / 4), end)
            : default;

    private (ComponentKind Kind, string? Class) KeyOf(ComponentId component) =>
        (component.Kind, _classes.GetValueOrDefault(component));

    private ComponentPool PoolOf(ComponentKind kind) => _pools[(kind, null)].Value;
}
