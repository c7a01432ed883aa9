using MathNet.Numerics;

namespace Netfloor.History.Estimating;

/// <summary>The failure rates of one kind of component: gamma distributed, with a mean and a shape that are learnt from all of them.</summary>
/// <remarks>Each draw has its own mean and shape, so that what is not known of the whole network moves all its components together.</remarks>
internal sealed class RatePool
{
    private const double PriorLogSpread = 1.3;
    private const int Cells = 40;

    // From a few components that have nearly all the failures, to rates that differ by half. They are never taken to be equal.
    private static readonly double[] Shapes = [0.1, 0.2, 0.35, 0.6, 1, 1.6, 2.5, 4];

    private readonly Strata _strata;
    private readonly (double Shape, double Mean)[] _draws;
    private readonly (double Shape, double Mean) _central;

    public RatePool(IEnumerable<Tally> tallies, double priorRate, Strata strata, string seed)
    {
        Tally[] observed = [.. tallies.Where(tally => tally.ObservedSeconds > 0 || tally.Incidents > 0)];
        var posteriors = Array.ConvertAll(Shapes, shape => Posterior.Of(observed, shape, Math.Log(priorRate)));
        var most = posteriors.Max(posterior => posterior.LogMass);
        var weights = Array.ConvertAll(posteriors, posterior => Math.Exp(posterior.LogMass - most));
        var random = Strata.Seeded("rates of " + seed);
        _strata = strata;
        _draws = [.. strata.Uniforms(random).Zip(strata.Uniforms(random), (one, other) => posteriors[(int)Place(weights, one)].At(other))];
        _central = (Math.Exp(_draws.Average(draw => Math.Log(draw.Shape))), Math.Exp(_draws.Average(draw => Math.Log(draw.Mean))));
        LogSpread = Strata.LogSpread(Array.ConvertAll(_draws, draw => draw.Mean));
    }

    public double LogSpread { get; }

    /// <summary>Failures in a second of uptime.</summary>
    public double Central(Tally own) => (_central.Shape + own.Incidents) / ((_central.Shape / _central.Mean) + own.UpSeconds);

    public IEnumerable<double> Draw(Tally own, Random random) =>
        _strata.Gammas(random, i => _draws[i].Shape + own.Incidents).Select((gamma, i) => gamma / ((_draws[i].Shape / _draws[i].Mean) + own.UpSeconds));

    /// <summary>Where a share of the weights is reached, as an index with a fraction.</summary>
    private static double Place(double[] weights, double share)
    {
        var (left, index) = (share * weights.Sum(), 0);
        for (; index < weights.Length - 1 && left >= weights[index]; index++)
        {
            left -= weights[index];
        }

        return index + Math.Min(0.999999, left / weights[index]);
    }

    /// <summary>The logarithm of the mean rate, on a grid, for one shape.</summary>
    private sealed record Posterior(double Shape, double From, double Step, double[] Weights, double LogMass)
    {
        public static Posterior Of(Tally[] tallies, double shape, double logPrior)
        {
            // The negative binomial likelihood. It is concave in the logarithm of the mean, so Newton's method finds its peak.
            var (peak, curvature) = (logPrior, 0.0);
            for (var (round, move) = (0, 1.0); round < 60 && Math.Abs(move) > 1e-6; round++)
            {
                var (slope, mean) = ((logPrior - peak) / (PriorLogSpread * PriorLogSpread), Math.Exp(peak));
                curvature = 1 / (PriorLogSpread * PriorLogSpread);
                foreach (var tally in tallies)
                {
                    var share = mean * tally.UpSeconds / (shape + (mean * tally.UpSeconds));
                    slope += tally.Incidents - ((shape + tally.Incidents) * share);
                    curvature += (shape + tally.Incidents) * share * (1 - share);
                }

                peak += move = Math.Clamp(slope / curvature, -0.7, 0.7);
            }

            var step = 12 / Math.Sqrt(curvature) / Cells;
            var from = peak - (step * Cells / 2);
            double[] logs = [.. Enumerable.Range(0, Cells).Select(cell => LogDensity(from + ((cell + 0.5) * step)))];
            var most = logs.Max();
            var weights = Array.ConvertAll(logs, log => Math.Exp(log - most));
            var constant = tallies.Sum(tally =>
                SpecialFunctions.GammaLn(shape + tally.Incidents) - SpecialFunctions.GammaLn(shape) + (shape * Math.Log(shape))
            );

            // Shapes near 1 are the likeliest beforehand.
            return new Posterior(shape, from, step, weights, most + Math.Log(weights.Sum() * step) + constant - (Math.Pow(Math.Log(shape), 2) / 2));

            double LogDensity(double logMean)
            {
                var (sum, mean) = (-Math.Pow((logMean - logPrior) / PriorLogSpread, 2) / 2, Math.Exp(logMean));
                foreach (var tally in tallies)
                {
                    sum += (tally.Incidents * logMean) - ((shape + tally.Incidents) * Math.Log(shape + (mean * tally.UpSeconds)));
                }

                return sum;
            }
        }

        public (double Shape, double Mean) At(double share) => (Shape, Math.Exp(From + (Step * Place(Weights, share))));
    }
}
