using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>
/// Declares and reads the options for the solver's method and limits, and for the weights that combine a pair's lower
/// and upper bounds into one index.
/// </summary>
internal sealed class SolverOptions
{
    private readonly Option<Method?> _method = CommonOptions.CreateParsed(
        "--method",
        "auto|cut-set|factoring",
        AnalysisSettings.MethodSyntax,
        "How to solve. Default: auto."
    );
    private readonly Option<double?> _tolerance = CommonOptions.CreateParsed(
        "--tolerance",
        "X",
        Syntax.Ratio,
        "The gap to reach, as a share of the unavailability; 0 asks for the exact value. Default: 0.01."
    );
    private readonly Option<TimeSpan?> _budget = CommonOptions.CreateParsed(
        "--budget",
        "DURATION",
        Syntax.Duration,
        "The time for each pair. Default: 10s."
    );
    private readonly Option<long?> _memory = CommonOptions.CreateParsed(
        "--memory",
        "SIZE",
        Syntax.Bytes,
        "The memory for each pair's diagram. Default: 512MB."
    );
    private readonly Option<double?> _lowerWeight = CommonOptions.CreateParsed(
        "--lower-weight",
        "W",
        Syntax.Amount,
        "The lower bound's weight in a pair's index. Default: 1."
    );
    private readonly Option<double?> _upperWeight = CommonOptions.CreateParsed(
        "--upper-weight",
        "W",
        Syntax.Amount,
        "The upper bound's weight in a pair's index. Default: 1."
    );

    /// <summary>The options that limit the solver's effort, for a command that offers none of the others.</summary>
    public Option[] Limits => [_tolerance, _budget, _memory];

    public Option[] All => [_method, .. Limits, _lowerWeight, _upperWeight];

    public bool HasTolerance(ParseResult parseResult) => parseResult.GetValue(_tolerance) is not null;

    public AnalysisSettings Read(ParseResult parseResult)
    {
        var lowerWeight = parseResult.GetValue(_lowerWeight) ?? 1;
        var upperWeight = parseResult.GetValue(_upperWeight) ?? 1;
        var hasWeight = lowerWeight + upperWeight > 0;
        if (!hasWeight)
        {
            throw new InputException(_lowerWeight.Name, "both weights are zero", "Raise one of them");
        }

        var defaults = new AnalysisSettings();
        return defaults with
        {
            SolveOptions = new SolveOptions
            {
                Method = parseResult.GetValue(_method) ?? Method.Auto,
                Tolerance = parseResult.GetValue(_tolerance) ?? defaults.SolveOptions.Tolerance,
                MemoryBytes = parseResult.GetValue(_memory) ?? defaults.SolveOptions.MemoryBytes,
            },
            Budget = parseResult.GetValue(_budget) ?? defaults.Budget,
            IndexWeights = new IndexWeights(lowerWeight, upperWeight),
        };
    }
}
