using MathNet.Numerics;

namespace Netfloor.History.Estimation;

/// <summary>How far the failure rates within a pool differ. They are gamma distributed, with a shape that is learnt from all its members.</summary>
internal sealed class FailureRateDistribution
{
    // However many members never fail, one that has not failed yet may still be of the other sort.
    private const double LeastShape = 0.5;

    // From a few members that have nearly all the failures, to rates that differ by half. They are never taken to be equal.
    private static readonly double[] Shapes = [0.1, 0.2, 0.35, 0.6, 1, 1.6, 2.5, 4];

    private readonly StratifiedSampler _strata;
    private readonly double _rate;
    private readonly double[] _shapes;
    private readonly double _central;

    /// <param name="members">Of the pool.</param>
    /// <param name="rate">Their episodes in a second of uptime.</param>
    /// <param name="strata">For the draws.</param>
    /// <param name="random">The pool's.</param>
    public FailureRateDistribution(
        IReadOnlyList<PoolMember> members,
        double rate,
        StratifiedSampler strata,
        Random random
    )
    {
        // The negative binomial likelihood, with shapes near 1 the likeliest beforehand.
        var logs = Array.ConvertAll(Shapes, shape =>
            members.Sum(member =>
                SpecialFunctions.GammaLn(shape + member.Count)
                - ((shape + member.Count) * Math.Log(shape + (rate * member.Tally.UpSeconds)))
            )
            + (members.Count * ((shape * Math.Log(shape)) - SpecialFunctions.GammaLn(shape)))
            - (Math.Pow(Math.Log(shape), 2) / 2)
        );
        var weights = Array.ConvertAll(logs, log => Math.Exp(log - logs.Max()));
        (_strata, _rate, _shapes) = (
            strata,
            rate,
            Array.ConvertAll(strata.DrawUniforms(random), share => ShapeAt(weights, share))
        );
        _central = Math.Exp(_shapes.Average(shape => Math.Log(shape)));
    }

    /// <summary>A member's rate, as a multiple of the pool's.</summary>
    public double Central(PoolMember own) => (_central + own.Count) / (_central + (_rate * own.Tally.UpSeconds));

    public double[] Draw(PoolMember own, Random random)
    {
        var draws = _strata.DrawGammas(random, i => Math.Max(LeastShape, _shapes[i]) + own.Count);
        for (var i = 0; i < draws.Length; i++)
        {
            draws[i] /= _shapes[i] + (_rate * own.Tally.UpSeconds);
        }

        return draws;
    }

    private static double ShapeAt(double[] weights, double share)
    {
        var (left, index) = (share * weights.Sum(), 0);
        for (; index < weights.Length - 1 && left >= weights[index]; index++)
        {
            left -= weights[index];
        }

        return Shapes[index];
    }
}
