namespace Netfloor.Reliability;

/// <summary>Does arithmetic on the natural logarithms of probabilities and counts, without losing precision.</summary>
/// <remarks>
/// The platform's <c>LogP1</c> and <c>ExpM1</c> lose all digits for small arguments. The versions here use Kahan's
/// correction, which divides out the rounding error of the intermediate result.
/// </remarks>
internal static class LogArithmetic
{
    /// <summary>For x below this, e^x is too small to change a double when added to 1.</summary>
    public const double NegligibleLog = -40;

    /// <summary>Returns ln(1 - x).</summary>
    public static double LogOneMinus(double x)
    {
        var rounded = 1 - x;
        return rounded == 1 ? -x : Math.Log(rounded) * (x / (1 - rounded));
    }

    /// <summary>Returns 1 - e^x.</summary>
    public static double OneMinusExp(double x)
    {
        var rounded = Math.Exp(x);

        // Far from zero, the subtraction cancels no digits.
        if (x < -0.5)
        {
            return 1 - rounded;
        }

        return rounded == 1 ? -x : (1 - rounded) * x / Math.Log(rounded);
    }

    /// <summary>Returns the complementary log-log of p, which is ln(-ln(1 - p)), given ln(p).</summary>
    public static double ComplementaryLogLog(double logP)
    {
        if (logP < NegligibleLog)
        {
            return logP;
        }

        // The first form is precise for a small p, and the second for a p close to 1.
        var logComplement = logP < -1 ? LogOneMinus(Math.Exp(logP)) : Math.Log(OneMinusExp(logP));
        return Math.Log(-logComplement);
    }

    /// <summary>Returns the logarithm of a sum, given the logarithms of its terms.</summary>
    public static double LogSumExp(IEnumerable<double> logs)
    {
        var terms = logs.ToList();
        var largest = terms.Count == 0 ? double.NegativeInfinity : terms.Max();
        return double.IsFinite(largest) ? largest + Math.Log(terms.Sum(log => Math.Exp(log - largest))) : largest;
    }

    /// <summary>Returns the logarithm of a power, given that of its base. It takes 0 to the power 0 as 1.</summary>
    public static double LogPower(double logBase, double exponent) => exponent == 0 ? 0 : logBase * exponent;
}
