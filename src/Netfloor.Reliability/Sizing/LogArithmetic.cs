namespace Netfloor.Reliability;

/// <summary>Arithmetic on logarithms of probabilities. The platform's LogP1 and ExpM1 lose all digits for small arguments.</summary>
internal static class LogArithmetic
{
    /// <summary>ln(1 - x).</summary>
    public static double OfComplement(double x) =>
        1 - x is var rounded && rounded == 1 ? -x : Math.Log(rounded) * (x / (1 - rounded));

    /// <summary>1 - e^x.</summary>
    public static double ComplementOfExp(double x) =>
        x < -0.5 ? 1 - Math.Exp(x)
        : Math.Exp(x) is var rounded && rounded == 1 ? -x
        : (1 - rounded) * x / Math.Log(rounded);

    /// <summary>ln(-ln(1 - e^x)).</summary>
    public static double OfMinusLogComplement(double x) =>
        x < -40 ? x : Math.Log(-(x < -1 ? OfComplement(Math.Exp(x)) : Math.Log(ComplementOfExp(x))));

    /// <summary>The logarithm of a sum, from those of its terms.</summary>
    public static double Sum(IEnumerable<double> logs)
    {
        var all = logs.ToList();
        var largest = all.Count == 0 ? double.NegativeInfinity : all.Max();
        return double.IsFinite(largest) ? largest + Math.Log(all.Sum(log => Math.Exp(log - largest))) : largest;
    }

    /// <summary>The logarithm of a power, where nothing to the power of 0 is 1.</summary>
    public static double Power(double log, double exponent) => exponent == 0 ? 0 : log * exponent;
}
