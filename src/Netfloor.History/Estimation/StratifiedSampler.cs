using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace Netfloor.History.Estimation;

/// <summary>Draws seeded samples that contain each of a fixed set of quantiles once, in shuffled order.</summary>
/// <remarks>
/// This is Latin hypercube sampling. Each value is a smooth function of its distribution's parameters. Rejection
/// sampling would jump when a parameter changes slightly, and the published bounds would jitter.
/// </remarks>
internal sealed class StratifiedSampler
{
    private const uint FnvOffsetBasis = 2166136261;
    private const uint FnvPrime = 16777619;

    // This keeps the gamma approximation positive in its far left tail.
    private const double MinCubeRoot = 0.01;

    private static readonly ConcurrentDictionary<int, StratifiedSampler> SamplersByCount = [];

    private readonly double[] _uniforms;
    private readonly double[] _normals;
    private readonly double[] _exponentials;

    private StratifiedSampler(int count)
    {
        _uniforms = [.. Enumerable.Range(0, count).Select(i => (i + 0.5) / count)];
        _normals = Array.ConvertAll(_uniforms, uniform => Normal.InvCDF(mean: 0, stddev: 1, uniform));
        _exponentials = Array.ConvertAll(_uniforms, uniform => -Math.Log(uniform));
    }

    /// <summary>The number of values that each draw returns.</summary>
    public int Count => _uniforms.Length;

    public static StratifiedSampler WithSampleCount(int count) =>
        SamplersByCount.GetOrAdd(count, size => new StratifiedSampler(size));

    /// <summary>Creates a generator that gives the same sequence for the same text in every process.</summary>
    public static Random CreateRandom(string seed)
    {
        // The hash is FNV-1a, because string.GetHashCode differs from one process to the next.
        var hash = FnvOffsetBasis;
        foreach (var character in seed)
        {
            hash = (hash ^ character) * FnvPrime;
        }

        return new Random((int)(hash >> 1));
    }

    public double[] DrawUniforms(Random random) => CreateShuffledCopy(_uniforms, random);

    public double[] DrawNormals(Random random) => CreateShuffledCopy(_normals, random);

    /// <summary>Draws standard normal values into a buffer of <see cref="Count"/> elements.</summary>
    public void DrawNormals(Random random, Span<double> buffer) => ShuffleInto(_normals, random, buffer);

    public double[] DrawExponentials(Random random) => CreateShuffledCopy(_exponentials, random);

    /// <summary>Draws gamma variates of scale 1, each with the shape that a function gives for its index.</summary>
    public double[] DrawGammas(Random random, Func<int, double> getShape)
    {
        var samples = DrawNormals(random);
        Span<double> exponentials = stackalloc double[Count];
        ShuffleInto(_exponentials, random, exponentials);
        for (var i = 0; i < samples.Length; i++)
        {
            // The Wilson-Hilferty approximation cubes a normal variate. It is poor for a small shape, so it is applied
            // to shape + 1, and the exact identity Gamma(a) = Gamma(a + 1) * U^(1/a) lowers the shape again.
            var shape = getShape(i);
            var variance = 1 / (9 * (shape + 1));
            var cubeRoot = Math.Max(MinCubeRoot, 1 - variance + (samples[i] * Math.Sqrt(variance)));
            samples[i] = (shape + 1) * cubeRoot * cubeRoot * cubeRoot * Math.Exp(-exponentials[i] / shape);
        }

        return samples;
    }

    private static double[] CreateShuffledCopy(double[] values, Random random)
    {
        var copy = GC.AllocateUninitializedArray<double>(values.Length);
        ShuffleInto(values, random, copy);
        return copy;
    }

    private static void ShuffleInto(double[] values, Random random, Span<double> destination)
    {
        values.CopyTo(destination);
        random.Shuffle(destination);
    }
}
