using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>The options that say how pairs are solved.</summary>
internal sealed class SolverOptions
{
    private readonly Option<Method?> _method = CommonOptions.Parsed(
        "--method",
        "auto|cut-set|factoring",
        AnalysisSettings.MethodSyntax,
        "How to solve. Default: auto."
    );
    private readonly Option<double?> _tolerance = CommonOptions.Parsed(
        "--tolerance",
        "X",
        Syntax.Ratio,
        "The gap to reach, as a share of the unavailability; 0 asks for the exact value. Default: 0.01."
    );

    private readonly Option<TimeSpan?> _budget = CommonOptions.Parsed(
        "--budget",
        "DURATION",
        Syntax.Duration,
        "The time for each pair. Default: 10s."
    );
    private readonly Option<long?> _memory = CommonOptions.Parsed(
        "--memory",
        "SIZE",
        Syntax.Bytes,
        "The memory for each pair's diagram. Default: 512MB."
    );
    private readonly Option<double?> _lowerWeight = CommonOptions.Parsed(
        "--lower-weight",
        "W",
        Syntax.Amount,
        "The lower bound's weight in a pair's index. Default: 1."
    );
    private readonly Option<double?> _upperWeight = CommonOptions.Parsed(
        "--upper-weight",
        "W",
        Syntax.Amount,
        "The upper bound's weight in a pair's index. Default: 1."
    );

    public Option[] Limits => [_tolerance, _budget, _memory];

    public Option[] All => [_method, .. Limits, _lowerWeight, _upperWeight];

    public bool HasTolerance(ParseResult given) => given.GetValue(_tolerance) is not null;

    public AnalysisSettings Read(ParseResult given)
    {
        var defaults = new AnalysisSettings();
        var (lower, upper) = (given.GetValue(_lowerWeight) ?? 1, given.GetValue(_upperWeight) ?? 1);
        return defaults with
        {
            SolveOptions = new SolveOptions
            {
                Method = given.GetValue(_method) ?? Method.Auto,
                Tolerance = given.GetValue(_tolerance) ?? defaults.SolveOptions.Tolerance,
                MemoryBytes = given.GetValue(_memory) ?? defaults.SolveOptions.MemoryBytes,
            },
            Budget = given.GetValue(_budget) ?? defaults.Budget,
            IndexWeights =
                lower + upper > 0
                    ? new IndexWeights(lower, upper)
                    : throw new InputException(_lowerWeight.Name, "both weights are zero", "Raise one of them"),
        };
    }
}
