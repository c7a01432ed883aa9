namespace Netfloor.Analysis.Solving;

/// <summary>The values of <c>shared_causes</c>.</summary>
internal enum SharedCausesMode
{
    Assume,
    Declared,
}

/// <summary>How pairs are solved, by a command or by the service.</summary>
internal sealed record AnalysisSettings
{
    public static Syntax<Method> MethodSyntax { get; } =
        Syntax.OneOf(Array.ConvertAll(Enum.GetValues<Method>(), method => (GetMethodName(method), method)));

    public static Syntax<SharedCausesMode> SharedCausesSyntax { get; } =
        Syntax.OneOf(("assume", SharedCausesMode.Assume), ("declared", SharedCausesMode.Declared));

    public SolveOptions SolveOptions { get; init; } = new();

    /// <summary>For one pair.</summary>
    public TimeSpan Budget { get; init; } = TimeSpan.FromSeconds(10);

    public double Confidence { get; init; } = 0.95;

    /// <summary>Otherwise the operator vouches that every risk group is listed.</summary>
    public bool AssumesSharedCauses { get; init; } = true;

    /// <summary>How far ahead planned work is checked.</summary>
    public TimeSpan Lookahead { get; init; } = TimeSpan.FromDays(14);

    public Weighting PairWeighting { get; init; }

    public IndexWeights IndexWeights { get; init; } = new();

    public static string GetMethodName(Method method) =>
        method == Method.CutSet ? "cut-set" : method.ToString().ToLowerInvariant();
}
