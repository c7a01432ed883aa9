using MathNet.Numerics;

namespace Netfloor.History.Estimation;

/// <summary>Models how the failure rates of a pool's members differ, as multiples of the pool's rate.</summary>
/// <remarks>
/// This is a gamma-Poisson model. The relative rates follow a gamma distribution with a mean of 1, whose shape is
/// learnt from all members over a small grid. A member's own episodes then give its gamma posterior.
/// </remarks>
internal sealed class FailureRateDistribution
{
    // However many members never fail, one that has not failed yet may still be among those that do.
    private const double MinPosteriorShape = 0.5;

    // The smallest shape means that a few members have nearly all failures, and the largest that rates differ by half.
    // The rates are never assumed to be equal.
    private static readonly double[] CandidateShapes = [0.1, 0.2, 0.35, 0.6, 1, 1.6, 2.5, 4];

    private readonly StratifiedSampler _sampler;
    private readonly double _poolRate;
    private readonly double[] _shapeSamples;
    private readonly double _geometricMeanShape;

    /// <param name="members">The pool's members.</param>
    /// <param name="poolRate">The pool's episodes per second of uptime.</param>
    /// <param name="sampler">The source of random samples.</param>
    /// <param name="random">The pool's generator.</param>
    public FailureRateDistribution(
        IReadOnlyList<PoolMember> members,
        double poolRate,
        StratifiedSampler sampler,
        Random random
    )
    {
        _sampler = sampler;
        _poolRate = poolRate;
        var logPosteriors = Array.ConvertAll(CandidateShapes, shape => GetLogPosterior(shape, members, poolRate));
        var maxLogPosterior = logPosteriors.Max();
        var weights = Array.ConvertAll(logPosteriors, logPosterior => Math.Exp(logPosterior - maxLogPosterior));
        _shapeSamples = Array.ConvertAll(sampler.DrawUniforms(random), quantile =>
            GetShapeAtQuantile(weights, quantile)
        );
        _geometricMeanShape = Math.Exp(_shapeSamples.Average(shape => Math.Log(shape)));
    }

    /// <summary>Returns a point estimate of a member's failure rate, as a multiple of the pool's.</summary>
    public double EstimateRelativeRate(PoolMember member) =>
        (_geometricMeanShape + member.EpisodeCount) / (_geometricMeanShape + (_poolRate * member.Tally.UpSeconds));

    /// <summary>Draws samples of a member's failure rate, as a multiple of the pool's.</summary>
    public double[] DrawRelativeRates(PoolMember member, Random random)
    {
        var samples = _sampler.DrawGammas(random, i =>
            Math.Max(MinPosteriorShape, _shapeSamples[i]) + member.EpisodeCount
        );
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] /= _shapeSamples[i] + (_poolRate * member.Tally.UpSeconds);
        }

        return samples;
    }

    /// <summary>Adds a prior that favours shapes near 1 to the negative binomial log-likelihood of a shape.</summary>
    private static double GetLogPosterior(double shape, IReadOnlyList<PoolMember> members, double poolRate)
    {
        var memberTerms = members.Sum(member =>
            SpecialFunctions.GammaLn(shape + member.EpisodeCount)
            - ((shape + member.EpisodeCount) * Math.Log(shape + (poolRate * member.Tally.UpSeconds)))
        );
        var normalization = members.Count * ((shape * Math.Log(shape)) - SpecialFunctions.GammaLn(shape));
        var priorPenalty = Math.Pow(Math.Log(shape), 2) / 2;
        return memberTerms + normalization - priorPenalty;
    }

    private static double GetShapeAtQuantile(double[] weights, double quantile)
    {
        var remaining = quantile * weights.Sum();
        var index = 0;
        while (index < weights.Length - 1 && remaining >= weights[index])
        {
            remaining -= weights[index];
            index++;
        }

        return CandidateShapes[index];
    }
}
