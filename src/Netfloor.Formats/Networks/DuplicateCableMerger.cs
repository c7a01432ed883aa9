using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>One cable is one link, however often it is listed. As two it would pass for redundancy.</summary>
internal static class DuplicateCableMerger
{
    private const int MostWarnings = 20;

    public static List<LinkSpec> Merge(IEnumerable<LinkSpec> links, ProblemCollector problems)
    {
        var (kept, repeats) = (new List<LinkSpec>(), 0);
        var between = new Dictionary<(string?, string?), List<int>>();
        foreach (var link in links)
        {
            var nodes = string.CompareOrdinal(link.From, link.To) <= 0 ? (link.From, link.To) : (link.To, link.From);
            var parallel = between.GetValueOrDefault(nodes) ?? (between[nodes] = []);
            var ends = parallel.Count > 0 ? CableNames.ParseEnds(link.Name) : [];
            var same =
                ends.Length < 2
                    ? -1
                    : parallel.FindIndex(at =>
                        !AreTwoWays(kept[at], link)
                        && CableNames.ShareEndAndDevices(ends, CableNames.ParseEnds(kept[at].Name))
                    );
            if (same >= 0)
            {
                var first = kept[parallel[same]] = kept[parallel[same]].MergeWith(link);
                Warn(
                    link,
                    $"{link.Id} is the same cable as {first.Id} on line {first.Line}, and counts once, with the worse figure",
                    "Remove one of them"
                );
                continue;
            }

            if (
                link is { IsUnnamed: true, Directed: false }
                && parallel.Exists(at =>
                    kept[at] is { IsUnnamed: true, Directed: false } other && other.From != link.From
                )
            )
            {
                Warn(
                    link,
                    $"{link.Id} has the ends of an earlier link the other way round, and counts as a second link",
                    "If it is the same cable, remove it; if not, name it"
                );
            }

            parallel.Add(kept.Count);
            kept.Add(link);
        }

        return kept;

        void Warn(LinkSpec link, string what, string fix)
        {
            if (++repeats <= MostWarnings)
            {
                problems.AddWarning(
                    link.Line,
                    repeats == MostWarnings ? what + ". Any further repeats are not listed" : what,
                    fix
                );
            }
        }
    }

    private static bool AreTwoWays(LinkSpec one, LinkSpec other) =>
        one.Directed && other.Directed && one.From != other.From;
}
