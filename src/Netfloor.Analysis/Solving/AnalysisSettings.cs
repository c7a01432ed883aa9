namespace Netfloor.Analysis.Solving;

/// <summary>The values of the <c>shared_causes</c> setting.</summary>
internal enum SharedCausesMode
{
    /// <summary>The bounds allow for common-cause failures that no declared risk group describes.</summary>
    Assume,

    /// <summary>The operator asserts that every risk group is declared, so no such allowance is made.</summary>
    Declared,
}

/// <summary>The settings with which a command or the service computes the availability bounds of pairs.</summary>
internal sealed record AnalysisSettings
{
    public static Syntax<Method> MethodSyntax { get; } =
        Syntax.OneOf(Array.ConvertAll(Enum.GetValues<Method>(), method => (GetMethodName(method), method)));

    public static Syntax<SharedCausesMode> SharedCausesSyntax { get; } =
        Syntax.OneOf(("assume", SharedCausesMode.Assume), ("declared", SharedCausesMode.Declared));

    public SolveOptions SolveOptions { get; init; } = new();

    /// <summary>The time limit for solving one pair.</summary>
    public TimeSpan Budget { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The confidence level at which bounds that depend on estimated figures must hold.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Whether the mode is <see cref="SharedCausesMode.Assume"/>.</summary>
    public bool AssumesSharedCauses { get; init; } = true;

    /// <summary>How far into the future maintenance windows are checked for their effect on pairs.</summary>
    public TimeSpan Lookahead { get; init; } = TimeSpan.FromDays(14);

    public Weighting PairWeighting { get; init; }

    /// <summary>The weights of the lower and the upper bound in the network index.</summary>
    public IndexWeights IndexWeights { get; init; } = new();

    /// <summary>Returns a method's name as the user writes it.</summary>
    public static string GetMethodName(Method method) =>
        method == Method.CutSet ? "cut-set" : method.ToString().ToLowerInvariant();
}
