using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>The reason why a link in a file is left out of the network.</summary>
/// <param name="Reason">The words that follow "left out: 3 links" in a warning, up to the example.</param>
/// <param name="Example">The value from the file that caused the exclusion.</param>
/// <param name="Fix">What the user can do if the link does carry traffic.</param>
internal sealed record LinkExclusion(string Reason, string Example, string Fix);

/// <summary>Collects the links that are left out of a network, and gives one warning for each reason.</summary>
internal sealed class ExcludedLinkWarnings
{
    private readonly List<(int Line, LinkExclusion Exclusion)> _links = [];

    public void Add(int line, LinkExclusion exclusion) => _links.Add((line, exclusion));

    public void Report(ProblemCollector problems)
    {
        foreach (var links in _links.GroupBy(link => link.Exclusion.Reason))
        {
            var (line, first) = links.First();
            var count = DisplayFormat.Count(links.Count(), "link");
            problems.AddWarning(line, $"left out: {count} {first.Reason} {Spelling.Quote(first.Example)}", first.Fix);
        }
    }
}
