using System.CommandLine;
using System.Text;
using Netfloor.Analysis;
using Netfloor.Input;
using Netfloor.Networks;
using Netfloor.Output;
using Netfloor.Reliability;

namespace Netfloor.Commands;

/// <summary>The arguments of every command that works on a network file.</summary>
internal sealed class StudyOptions
{
    private readonly Argument<string> _file = new("FILE") { Description = "A network file, YAML or JSON." };
    private readonly PairOptions _pairs = new();
    private readonly Option<Method?> _method = Options.Value("--method", "auto|cut-set|factoring", AnalysisSettings.MethodSyntax, "How to solve. Default: auto.");
    private readonly Option<double?> _tolerance =
        Options.Value("--tolerance", "X", Syntax.Ratio, "The gap to reach, as a share of the unavailability; 0 asks for the exact value. Default: 0.01.");

    private readonly Option<TimeSpan?> _budget = Options.Value("--budget", "DURATION", Syntax.Duration, "The time for each pair. Default: 10s.");
    private readonly Option<long?> _memory = Options.Value("--memory", "SIZE", Syntax.Bytes, "The memory for each pair's diagram. Default: 512MB.");
    private readonly Option<string[]> _fail = new("--fail") { Description = "Take a component out, to ask what if. Repeatable.", HelpName = "COMPONENT" };
    private readonly Option<double?> _linkDown = Options.Value("--link-availability", "P", Syntax.Availability, "The availability of links that have no figure.");
    private readonly Option<double?> _lowerWeight = Options.Value("--lower-weight", "W", Syntax.Amount, "The lower bound's weight in a pair's index. Default: 1.");
    private readonly Option<double?> _upperWeight = Options.Value("--upper-weight", "W", Syntax.Amount, "The upper bound's weight in a pair's index. Default: 1.");
    private readonly Option<Encoding?> _encoding = Options.Encoding();
    private readonly OutageOptions _outages = new();

    public StudyOptions(Command command)
    {
        command.Add(_file);
        command.With([.. _pairs.All, _method, _tolerance, _budget, _memory, _fail, _linkDown, .. _outages.All, _lowerWeight, _upperWeight, _encoding]);
    }

    public Study Read(ParseResult given, Terminal terminal, TimeProvider time)
    {
        var (problems, settings, hasOutages) = (new Problems(given.GetRequiredValue(_file)), Settings(given), _outages.AreGiven(given));
        var spec = NetworkFile.Read(TextFile.Read(problems, given.GetValue(_encoding)), problems);
        spec = spec with { Links = [.. spec.Links.Select(link => link with { Unavailability = link.Unavailability ?? given.GetValue(_linkDown) })] };
        if (!hasOutages)
        {
            NetworkFile.RequireFigures(spec, problems);
        }

        terminal.Warn(problems.Warnings);
        problems.ThrowIfAny();
        var network = spec.ToNetwork();
        var (past, unmatched) = hasOutages ? _outages.Read(given, network, given.GetValue(_encoding), terminal, time.GetUtcNow()) : ((Past?)null, []);
        var (model, belied, names) = (past?.ModelOf(spec, network) ?? NetworkModel.Of(spec, network: network), new Problems(problems.Source), new ComponentNames(network.Components));
        model.WarnOfContradictions(belied);
        terminal.Warn(belied.Warnings);
        return model.Figures.Count > 0 && settings.Solve.Method != Method.Auto
            ? throw new InputException(_method.Name, "only the auto method can carry the margin for estimated figures", "Leave it out")
            : new Study(model, [.. (given.GetValue(_fail) ?? []).Select(name => names.Find(name, _fail.Name))], _pairs.Read(given, spec, network, problems.Source), settings) { Past = past, Unmatched = unmatched };
    }

    private AnalysisSettings Settings(ParseResult given)
    {
        var defaults = new AnalysisSettings();
        var (lower, upper) = (given.GetValue(_lowerWeight) ?? 1, given.GetValue(_upperWeight) ?? 1);
        return defaults with
        {
            Solve = new SolveOptions
            {
                Method = given.GetValue(_method) ?? Method.Auto,
                Tolerance = given.GetValue(_tolerance) ?? defaults.Solve.Tolerance,
                MemoryBytes = given.GetValue(_memory) ?? defaults.Solve.MemoryBytes,
            },
            Budget = given.GetValue(_budget) ?? defaults.Budget,
            Index = lower + upper > 0 ? new IndexWeights(lower, upper) : throw new InputException(_lowerWeight.Name, "both weights are zero", "Raise one of them"),
        };
    }
}
