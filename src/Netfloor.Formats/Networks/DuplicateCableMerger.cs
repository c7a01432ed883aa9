using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Merges links whose names show that they are the same cable. Left as two links, one cable would look like redundancy
/// and raise the computed availability.
/// </summary>
internal static class DuplicateCableMerger
{
    private const int MaxWarnings = 20;

    public static List<LinkSpec> Merge(IEnumerable<LinkSpec> links, ProblemCollector problems)
    {
        var keptLinks = new List<LinkSpec>();
        var keptIndexesByNodes = new Dictionary<(string?, string?), List<int>>();
        var warningCount = 0;
        foreach (var link in links)
        {
            var nodes = string.CompareOrdinal(link.From, link.To) <= 0 ? (link.From, link.To) : (link.To, link.From);
            if (!keptIndexesByNodes.TryGetValue(nodes, out var parallelIndexes))
            {
                parallelIndexes = [];
                keptIndexesByNodes[nodes] = parallelIndexes;
            }

            if (FindSameCable(link, parallelIndexes, keptLinks) is { } sameIndex)
            {
                var original = keptLinks[sameIndex];
                keptLinks[sameIndex] = original.MergeWith(link);
                Warn(
                    link,
                    $"{link.Id} is the same cable as {original.Id} on line {original.Line}, and counts once, "
                        + "with the worse figure",
                    "Remove one of them"
                );
                continue;
            }

            if (parallelIndexes.Exists(index => AreUnnamedAndReversed(keptLinks[index], link)))
            {
                Warn(
                    link,
                    $"{link.Id} has the ends of an earlier link the other way round, and counts as a second link",
                    "If it is the same cable, remove it; if not, name it"
                );
            }

            parallelIndexes.Add(keptLinks.Count);
            keptLinks.Add(link);
        }

        return keptLinks;

        void Warn(LinkSpec link, string description, string fix)
        {
            warningCount++;
            if (warningCount < MaxWarnings)
            {
                problems.AddWarning(link.Line, description, fix);
            }
            else if (warningCount == MaxWarnings)
            {
                problems.AddWarning(link.Line, description + ". Any further repeats are not listed", fix);
            }
        }
    }

    /// <summary>Returns the index of the kept link that is the same cable, or null if there is none.</summary>
    private static int? FindSameCable(LinkSpec link, List<int> parallelIndexes, List<LinkSpec> keptLinks)
    {
        if (parallelIndexes.Count == 0)
        {
            return null;
        }

        var ends = CableNames.ParseEnds(link.Name);
        if (ends.Length < 2)
        {
            return null;
        }

        foreach (var index in parallelIndexes)
        {
            var kept = keptLinks[index];
            if (
                !AreOppositeDirections(kept, link)
                && CableNames.ShareEndAndDevices(ends, CableNames.ParseEnds(kept.Name))
            )
            {
                return index;
            }
        }

        return null;
    }

    private static bool AreOppositeDirections(LinkSpec first, LinkSpec second) =>
        first.Directed && second.Directed && first.From != second.From;

    private static bool AreUnnamedAndReversed(LinkSpec first, LinkSpec second) =>
        first is { IsUnnamed: true, Directed: false }
        && second is { IsUnnamed: true, Directed: false }
        && first.From != second.From;
}
