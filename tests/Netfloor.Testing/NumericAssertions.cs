using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>Assertions on floating-point results that allow for rounding.</summary>
internal static class NumericAssertions
{
    // The expected value is computed in floating point too, so it may be off by this share.
    private const double OracleRelativeError = 1e-13;

    /// <summary>Asserts that two values differ by at most a share of the expected one.</summary>
    public static void AssertClose(double expected, double actual, double relative = 1e-9) =>
        Assert.True(
            Math.Abs(expected - actual) <= relative * Math.Abs(expected),
            $"Expected {expected:R}, got {actual:R}."
        );

    /// <summary>Asserts that the bounds contain the true value.</summary>
    public static void AssertWithinBounds(double truth, Bounds bounds) =>
        Assert.True(
            bounds.Min <= truth * (1 + OracleRelativeError) && truth * (1 - OracleRelativeError) <= bounds.Max,
            $"{truth:R} is outside [{bounds.Min:R}, {bounds.Max:R}]."
        );
}
