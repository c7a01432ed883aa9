using Netfloor.History.Estimating;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a component's history, and that of its kind, says about it.</summary>
/// <param name="Central">The best single figure.</param>
/// <param name="Uncertainty">What its unavailability may be.</param>
/// <param name="Tally">Its own evidence.</param>
/// <param name="Limit">The mean of the draws beyond the confidence. Unlike quantiles, such limits add up to a limit for a whole path.</param>
public sealed record Estimate(Figure Central, Uncertainty Uncertainty, Tally Tally, Lazy<double> Limit);

/// <summary>Estimates failure rate and repair time apart, with each component borrowing from the others of its kind. Immutable.</summary>
/// <remarks>The same evidence gives the same draws, and a little more evidence moves them a little. docs/history.md has the model.</remarks>
public sealed class Estimator
{
    private const double Hour = 3600;
    private const double Day = 86_400;

    private readonly Dictionary<ComponentId, Tally> _tallies;
    private readonly Dictionary<ComponentKind, Lazy<Pools>> _pools;
    private readonly Strata _strata;

    public Estimator(IReadOnlyDictionary<ComponentId, Evidence> evidence, double confidence)
    {
        (Confidence, _strata) = (confidence, Strata.Of(UncertainFigures.DrawsFor(confidence)));
        _tallies = evidence.ToDictionary(entry => entry.Key, entry => entry.Value.Tally);
        _pools = Enum.GetValues<ComponentKind>()
            .ToDictionary(
                kind => kind,
                kind =>
                {
                    // Ordered, so that sums do not depend on the order of the rows.
                    var peers = evidence.Where(entry => entry.Key.Kind == kind).OrderBy(entry => entry.Key.Name, StringComparer.Ordinal).ToList();
                    var (prior, repairs, tallies) = (
                        PriorOf(kind),
                        Repairs.Of(peers.ConvertAll(peer => peer.Value)),
                        peers.ConvertAll(peer => _tallies[peer.Key])
                    );
                    return new Lazy<Pools>(() =>
                        new Pools(
                            new RatePool(tallies, 1 / prior.UpSeconds, _strata, $"{kind}"),
                            new RepairPool(repairs, prior.RepairSeconds, _strata, $"{kind}")
                        )
                    );
                }
            );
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

    public Tally TallyOf(ComponentId component) => _tallies.GetValueOrDefault(component);

    /// <param name="component">It need not have a history.</param>
    /// <param name="repairSeconds">A stated repair time. It can lengthen the estimated one, and never shortens it.</param>
    public Estimate Of(ComponentId component, double? repairSeconds = null)
    {
        var (tally, pools, least) = (TallyOf(component), _pools[component.Kind].Value, repairSeconds ?? 0);
        var repair = Math.Max(least, pools.Repairs.Central(tally));
        var odds = pools.Rates.Central(tally) * repair;
        return new Estimate(
            new Figure(OfOdds(odds), repair),
            new Uncertainty(OfOdds(odds * pools.Spread), new(Sample)),
            tally,
            new(() => Sample().Order().Skip((int)(Confidence * Draws)).Average())
        );

        double[] Sample()
        {
            var random = Strata.Seeded($"{component}");
            var (rates, repairs) = (pools.Rates.Draw(tally, random), pools.Repairs.Draw(tally, random));
            double[] draws = [.. rates.Zip(repairs, (rate, seconds) => rate * Math.Max(least, seconds))];

            // However good its peers are, no component is promised more than it has given. The day keeps a first hour from deciding.
            var scale = Math.Max(1, tally.DownSeconds / (tally.UpSeconds + Day) / Quantile(draws));
            return Array.ConvertAll(draws, drawn => OfOdds(drawn * scale));
        }
    }

    private static double OfOdds(double odds) => Math.Clamp(odds / (1 + odds), 1e-15, 1 - 1e-9);

    private double Quantile(double[] draws) => draws.Order().ElementAt(UncertainFigures.RankFor(Draws, Confidence));

    private sealed record Pools(RatePool Rates, RepairPool Repairs)
    {
        /// <summary>About how far a high draw lies above the central figure.</summary>
        public double Spread { get; } = 1.5 * Math.Exp(1.3 * double.Hypot(Rates.LogSpread, Repairs.LogSpread));
    }
}
