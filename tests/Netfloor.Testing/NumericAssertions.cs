using Netfloor.Reliability;

namespace Netfloor.Testing;

internal static class NumericAssertions
{
    public static void AssertClose(double expected, double actual, double relative = 1e-9) =>
        Assert.True(
            Math.Abs(expected - actual) <= relative * Math.Abs(expected),
            $"Expected {expected:R}, got {actual:R}."
        );

    /// <summary>The slack is for the oracle's own rounding.</summary>
    public static void AssertWithinBounds(double truth, Bounds bounds) =>
        Assert.True(
            bounds.Min <= truth * (1 + 1e-13) && truth * (1 - 1e-13) <= bounds.Max,
            $"{truth:R} is outside [{bounds.Min:R}, {bounds.Max:R}]."
        );
}
