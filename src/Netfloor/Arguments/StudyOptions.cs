using System.CommandLine;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>The arguments of every command that works on the pairs of a network.</summary>
internal sealed class StudyOptions
{
    private readonly PairOptions _pairs = new();
    private readonly SolvingOptions _solving = new();
    private readonly Option<string[]> _fail = new("--fail") { Description = "Take a component out, to ask what if. Repeatable.", HelpName = "COMPONENT" };

    public StudyOptions(Command command)
    {
        command.Add(Source.File);
        command.With([.. _pairs.All, _fail, .. _solving.All, .. Source.All]);
    }

    public SourceOptions Source { get; } = new();

    public Study Read(ParseResult given, Terminal terminal, TimeProvider time, bool needsPairs = true)
    {
        var settings = _solving.Read(given);
        var (name, model, past, unmatched) = Source.Read(given, terminal, time);
        var pairs = _pairs.Read(given, model.Spec, model.Network);

        if (past is not null)
        {
            var findings = new Problems(name);
            model.WarnOfContradictions(findings);
            terminal.Warn(findings.Warnings);
        }

        var names = new ComponentNames(model.Network.Components);
        return pairs.Count == 0 && needsPairs
                ? throw new InputException(
                    name,
                    "there are no pairs to work on",
                    model.Network.Nodes.Count < 2 ? "Add a second node" : "List some under 'pairs', or pass --pair A B or --all-pairs"
                )
            : model.Figures.Count > 0 && settings.Solve.Method != Method.Auto
                ? throw new InputException("--method", "only the auto method can carry the margin for estimated figures", "Leave it out")
            : new Study(model, [.. (given.GetValue(_fail) ?? []).Select(text => names.Find(text, _fail.Name))], pairs, settings)
            {
                History = past,
                Unmatched = unmatched,
            };
    }
}
