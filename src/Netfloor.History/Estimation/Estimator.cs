using Netfloor.History.Estimation;
using Netfloor.Reliability;
using static Netfloor.History.TimeMath;

namespace Netfloor.History;

/// <summary>Estimates each component's unavailability from its own history and that of similar components.</summary>
/// <remarks>
/// Components are pooled by kind, and links also by class. The same evidence gives the same samples, and a little more
/// evidence moves them only a little. Instances are immutable. The model is described in docs/estimates.md.
/// </remarks>
public sealed class Estimator
{
    // A router is restarted or swapped within a day, while a cable may wait a week for its repair crew.
    private const double NodeRepairLogSigma = 1.4;
    private const double OtherRepairLogSigma = 2;

    // This widens the pool's high odds for the differences between members. It only steers the solver's effort.
    private const double HighOddsFactor = 1.5;

    private const double MinUnavailability = 1e-15;
    private const double MaxUnavailability = 1 - 1e-9;

    private readonly Dictionary<ComponentId, PoolMember> _members;
    private readonly Dictionary<PoolKey, Lazy<ComponentPool>> _pools = [];
    private readonly IReadOnlyDictionary<ComponentId, string> _classes;
    private readonly StratifiedSampler _sampler;

    /// <param name="evidence">The outages and observed time attributed to each component.</param>
    /// <param name="confidence">The confidence level of the limits, such as 0.95.</param>
    public Estimator(IReadOnlyDictionary<ComponentId, Evidence> evidence, double confidence)
        : this(evidence, confidence, new Dictionary<ComponentId, string>()) { }

    /// <param name="evidence">The outages and observed time attributed to each component.</param>
    /// <param name="confidence">The confidence level of the limits, such as 0.95.</param>
    /// <param name="classes">The class of each component. One with no class is pooled with all of its kind.</param>
    internal Estimator(
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        double confidence,
        IReadOnlyDictionary<ComponentId, string> classes
    )
    {
        Confidence = confidence;
        _sampler = StratifiedSampler.WithSampleCount(UncertainFigures.DrawsFor(confidence));
        _classes = classes;

        var summaries = Summarize(evidence);
        _members = summaries.ToDictionary(summary => summary.Id, summary => summary.Member);

        var byKind = summaries.ToLookup(summary => summary.Id.Kind);
        var byClass = summaries.ToLookup(summary => GetPoolKey(summary.Id));
        var kindKeys = Enum.GetValues<ComponentKind>().Select(kind => new PoolKey(kind, Class: null));
        foreach (var key in kindKeys.Union(classes.Keys.Select(GetPoolKey)))
        {
            _pools[key] = CreatePool(key, key.Class is null ? byKind[key.Kind] : byClass[key]);
        }
    }

    public double Confidence { get; }

    /// <summary>The number of samples in each estimate.</summary>
    public int Draws => _sampler.Count;

    /// <summary>
    /// Returns the time between failures and the time to repair that are assumed before there is any history. The
    /// prior around them is wide, so a few outages outweigh it.
    /// </summary>
    public static (double UpSeconds, double RepairSeconds) PriorOf(ComponentKind kind) =>
        kind switch
        {
            ComponentKind.Link => (120 * SecondsPerDay, 4 * SecondsPerHour),
            ComponentKind.Node => (2 * 365 * SecondsPerDay, 2 * SecondsPerHour),
            _ => (5 * 365 * SecondsPerDay, 12 * SecondsPerHour),
        };

    /// <summary>Returns the totals of a component's own history, which are zero if it has none.</summary>
    public Tally TallyOf(ComponentId component) => _members.GetValueOrDefault(component).Tally;

    /// <summary>Estimates one component.</summary>
    /// <param name="component">The component, which need not have a history.</param>
    /// <param name="repairSeconds">
    /// A stated time to repair. It can lengthen the estimated one, never shorten it.
    /// </param>
    public Estimate Of(ComponentId component, double? repairSeconds = null) =>
        Of(component, repairSeconds, _classes.GetValueOrDefault(component));

    /// <summary>Estimates a component of a given class, such as a new one that this estimator does not know.</summary>
    internal Estimate Of(ComponentId component, double? repairSeconds, string? className)
    {
        var member = _members.GetValueOrDefault(component);
        var minRepairSeconds = repairSeconds ?? 0;
        var pool = _pools.GetValueOrDefault(new PoolKey(component.Kind, className))?.Value
            ?? GetKindPool(component.Kind);

        var meanOdds = pool.EstimateOdds(member, pool.MeanOdds, minRepairSeconds);
        var central = new Figure(
            ToUnavailability(meanOdds),
            Math.Max(minRepairSeconds, pool.EstimateRepairSeconds(member))
        );
        var highOdds = HighOddsFactor * pool.EstimateOdds(member, pool.HighOdds, minRepairSeconds);
        var uncertainty = new Uncertainty(ToUnavailability(highOdds), new Lazy<double[]>(DrawSamples))
        {
            ObservedUnavailability = member.Tally.DownSeconds / Math.Max(SecondsPerDay, member.Tally.ObservedSeconds),
        };
        var limit = new Lazy<double>(() => DrawSamples().Order().Skip((int)(Confidence * Draws)).Average());
        return new Estimate(central, uncertainty, member.Tally, limit);

        double[] DrawSamples() => DrawUnavailabilities(component, member, pool, minRepairSeconds);
    }

    /// <summary>
    /// Returns how likely a component is to take part in a common-cause outage, relative to other components. A clean
    /// history does not bring the weight below that of the component's pool.
    /// </summary>
    internal double GetCommonCauseWeight(ComponentId component)
    {
        var pool = _pools[GetPoolKey(component)].Value;
        var ownOdds = pool.EstimateOdds(_members.GetValueOrDefault(component), pool.MeanOdds, minRepairSeconds: 0);
        return Math.Max(pool.MeanOdds, ownOdds);
    }

    /// <summary>
    /// Summarises each component. The result is sorted, so that floating-point sums are reproducible.
    /// </summary>
    private static List<ComponentSummary> Summarize(IReadOnlyDictionary<ComponentId, Evidence> evidence)
    {
        var recent = GetLatestQuarter(evidence.Values);
        var summaries = evidence
            .AsParallel()
            .Select(entry =>
            {
                var episodes = OutageEpisodes.Create(entry.Value);
                return new ComponentSummary(
                    entry.Key,
                    PoolMember.Create(entry.Value, episodes, recent),
                    episodes.Amounts
                );
            });
        return [.. summaries.AsSequential().OrderBy(summary => summary.Id.Name, StringComparer.Ordinal)];
    }

    /// <summary>Returns the last quarter of the time between the first and the last observation.</summary>
    private static Period GetLatestQuarter(IEnumerable<Evidence> evidence)
    {
        var observed = evidence.Select(component => component.Observed).Where(periods => periods.Count > 0).ToList();
        if (observed.Count == 0)
        {
            return default;
        }

        var start = observed.Min(periods => periods[0].Start);
        var end = observed.Max(periods => periods[^1].End);
        return new Period(end - ((end - start) / 4), end);
    }

    private static double ToUnavailability(double odds) =>
        Math.Clamp(odds / (1 + odds), MinUnavailability, MaxUnavailability);

    private Lazy<ComponentPool> CreatePool(PoolKey key, IEnumerable<ComponentSummary> summaries)
    {
        var members = summaries.Select(summary => summary.Member).ToList();
        var episodes = new EpisodeBootstrap(summaries.SelectMany(summary => summary.EpisodeSeconds));
        var (upSeconds, repairSeconds) = PriorOf(key.Kind);
        var repairLogSigma = key.Kind == ComponentKind.Node ? NodeRepairLogSigma : OtherRepairLogSigma;
        var prior = new PoolPrior(upSeconds, repairSeconds, repairLogSigma);
        return new Lazy<ComponentPool>(() =>
        {
            var parent = key.Class is null ? null : GetKindPool(key.Kind);
            return new ComponentPool(members, episodes, prior, parent, _sampler, key.Seed);
        });
    }

    private double[] DrawUnavailabilities(
        ComponentId component,
        PoolMember member,
        ComponentPool pool,
        double minRepairSeconds
    )
    {
        var samples = pool.DrawOdds(member, minRepairSeconds, StratifiedSampler.CreateRandom($"{component}"));

        // However good the pool is, the samples are scaled so that their confidence quantile is no better than the
        // component's measured odds. The extra day keeps an outage in the first hour from dominating.
        var measuredOdds = member.Tally.DownSeconds / (member.Tally.UpSeconds + SecondsPerDay);
        var quantileRank = UncertainFigures.RankFor(Draws, Confidence);
        var isQuantileTooLow = samples.Count(odds => odds < measuredOdds) > quantileRank;
        var scale = isQuantileTooLow ? measuredOdds / samples.Order().ElementAt(quantileRank) : 1;
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = ToUnavailability(samples[i] * scale);
        }

        return samples;
    }

    private PoolKey GetPoolKey(ComponentId component) => new(component.Kind, _classes.GetValueOrDefault(component));

    private ComponentPool GetKindPool(ComponentKind kind) => _pools[new PoolKey(kind, Class: null)].Value;

    /// <summary>Identifies the pool of a class, or of a whole kind if the class is null.</summary>
    private readonly record struct PoolKey(ComponentKind Kind, string? Class)
    {
        /// <summary>The text that seeds the pool's samples. Changing it changes every estimate.</summary>
        public string Seed => $"({Kind}, {Class})";
    }

    /// <summary>One component's totals, with the downtime of each of its episodes.</summary>
    private readonly record struct ComponentSummary(
        ComponentId Id,
        PoolMember Member,
        IReadOnlyList<double> EpisodeSeconds
    );
}
