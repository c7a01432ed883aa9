using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace Netfloor.History.Estimation;

/// <summary>Seeded draws that take each of their quantiles once, in shuffled order.</summary>
/// <remarks>A value is a smooth function of its parameters. A sampler that rejects would jump, and the bounds would jitter.</remarks>
internal sealed class StratifiedSampler
{
    private static readonly ConcurrentDictionary<int, StratifiedSampler> Made = [];
    private readonly double[] _uniforms;
    private readonly double[] _normals;
    private readonly double[] _exponentials;

    private StratifiedSampler(int count)
    {
        _uniforms = [.. Enumerable.Range(0, count).Select(i => (i + 0.5) / count)];
        _normals = Array.ConvertAll(_uniforms, uniform => Normal.InvCDF(0, 1, uniform));
        _exponentials = Array.ConvertAll(_uniforms, uniform => -Math.Log(uniform));
    }

    public int Count => _uniforms.Length;

    public static StratifiedSampler WithSampleCount(int count) =>
        Made.GetOrAdd(count, size => new StratifiedSampler(size));

    // FNV-1a, since the platform's hash of a string differs in every process.
    public static Random CreateRandom(string name) =>
        new((int)(name.Aggregate(2166136261, (hash, c) => (hash ^ c) * 16777619) >> 1));

    public double[] DrawUniforms(Random random) => Shuffled(_uniforms, random);

    public double[] DrawNormals(Random random) => Shuffled(_normals, random);

    /// <summary>The same in a buffer of <see cref="Count"/> values.</summary>
    public void DrawNormals(Random random, Span<double> buffer) => Shuffle(_normals, random, buffer);

    public double[] DrawExponentials(Random random) => Shuffled(_exponentials, random);

    /// <summary>Gamma variates of scale 1, each with its own shape.</summary>
    public double[] DrawGammas(Random random, Func<int, double> shapeOf)
    {
        var draws = DrawNormals(random);
        Span<double> exponentials = stackalloc double[Count];
        Shuffle(_exponentials, random, exponentials);
        for (var i = 0; i < draws.Length; i++)
        {
            // Wilson and Hilferty's cube is poor for a small shape, so it is taken one higher and brought down exactly.
            var shape = shapeOf(i);
            var ninth = 1 / (9 * (shape + 1));
            var root = Math.Max(0.01, 1 - ninth + (draws[i] * Math.Sqrt(ninth)));
            draws[i] = (shape + 1) * root * root * root * Math.Exp(-exponentials[i] / shape);
        }

        return draws;
    }

    private static double[] Shuffled(double[] values, Random random)
    {
        var copy = GC.AllocateUninitializedArray<double>(values.Length);
        Shuffle(values, random, copy);
        return copy;
    }

    private static void Shuffle(double[] values, Random random, Span<double> copy)
    {
        values.CopyTo(copy);
        random.Shuffle(copy);
    }
}
