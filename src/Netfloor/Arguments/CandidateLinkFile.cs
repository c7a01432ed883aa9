using System.CommandLine;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>Reads the file named by <c>advise --candidates</c>, which lists links that could be added.</summary>
internal static class CandidateLinkFile
{
    // Looking for a similar name is slow in a large network, so it stops after this many errors.
    private const int MaxErrorsWithSuggestions = 50;

    /// <summary>Returns the candidate links, with their figures completed and names that no other link has.</summary>
    /// <exception cref="InputException">The file is invalid, or names a node or risk group that is unknown.</exception>
    public static List<LinkSpec> Read(
        string path,
        AnalysisInput input,
        NetworkSourceOptions sourceOptions,
        ParseResult parseResult,
        Terminal terminal
    )
    {
        var problems = new ProblemCollector(path);
        var fileSpec = Parse(NetworkFormats.ReadText(problems, sourceOptions.GetEncoding(parseResult), []), problems);
        var cableCuts = fileSpec.CableCuts.PerKmYear is null ? input.Model.Spec.CableCuts : fileSpec.CableCuts;
        var candidates = sourceOptions.FillMissingFigures(
            parseResult,
            NetworkSpec.Empty with
            {
                Links = fileSpec.Links,
                CableCuts = cableCuts,
            }
        );
        if (input.History is null)
        {
            candidates = NetworkFile.RequireFigures(candidates, problems);
        }

        foreach (var link in candidates.Links)
        {
            CheckReferences(link, input.Network, problems);
        }

        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();

        // The names of the existing links are registered first, so that a candidate cannot take one.
        var names = new LinkNameGenerator();
        foreach (var link in input.Network.Links)
        {
            names.MakeUnique(link.Name);
        }

        return
        [
            .. candidates.Links.Select(link =>
                LinkClasses.WithTypicalFigures(link, input.Model.Spec) with
                {
                    Name = names.MakeUnique(link.Name),
                }
            ),
        ];
    }

    /// <summary>Parses a network in any format, or a bare list of links.</summary>
    private static NetworkSpec Parse(string text, ProblemCollector problems)
    {
        var (document, _) = NetworkFormats.Read(text, problems, []);
        if (document is DocList links)
        {
            document = new DocMap(1, [new DocEntry(1, "links", links)]);
        }

        return NetworkSpecReader.ReadFile(document, problems);
    }

    /// <summary>Adds an error for each end node or risk group of the link that the network does not have.</summary>
    private static void CheckReferences(LinkSpec link, Network network, ProblemCollector problems)
    {
        var ends = new[] { link.From, link.To }.OfType<string>().Select(ComponentId.Node);
        var riskGroups = link.RiskGroups.Select(ComponentId.Group);
        foreach (var unknown in ends.Concat(riskGroups).Where(id => !network.Contains(id)))
        {
            var namesToSuggest =
                problems.ErrorCount < MaxErrorsWithSuggestions
                    ? network.Components.Where(id => id.Kind == unknown.Kind).Select(id => id.Name)
                    : [];
            var fix = Spelling.Suggest(unknown.Name, namesToSuggest, "add it to the network");
            problems.AddError(link.Line, $"the network has no {unknown}", fix);
        }
    }
}
