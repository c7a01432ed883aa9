using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Merges the rows of a link table that describe the same cable, which would otherwise count as redundancy.
/// </summary>
/// <remarks>
/// Two rows with ports are the same cable if they join the same devices and share a port. Without ports, a row is the
/// same cable as an earlier one if its ends are swapped and it has no different name. Each row takes only one such
/// mirror image, so parallel links that are each listed from both ends stay parallel.
/// </remarks>
internal static class DuplicateRowMerger
{
    // An invalid value ranks as worse than any valid one, so that it is kept and its error is reported.
    private const double InvalidUnavailability = 2;

    private static readonly string[] KeysFromWorseRow = ["availability", "unavailability", "mtbf", "mttr", "length"];

    public static List<GraphEdge> Merge(IReadOnlyList<GraphEdge> rows, ProblemCollector problems)
    {
        var keptRows = new List<GraphEdge>();
        var duplicateRows = new List<GraphEdge>();
        var keptIndexesByNodes = new Dictionary<(string, string), List<int>>();
        var mergedIndexes = new HashSet<int>();
        foreach (var row in rows)
        {
            var nodes = string.CompareOrdinal(row.From, row.To) <= 0 ? (row.From, row.To) : (row.To, row.From);
            if (!keptIndexesByNodes.TryGetValue(nodes, out var parallelIndexes))
            {
                parallelIndexes = [];
                keptIndexesByNodes[nodes] = parallelIndexes;
            }

            var sameIndex = parallelIndexes.FirstOrDefault(
                index => IsSameCable(keptRows[index], row, isAlreadyMerged: mergedIndexes.Contains(index)),
                defaultValue: -1
            );
            if (sameIndex >= 0)
            {
                mergedIndexes.Add(sameIndex);
                keptRows[sameIndex] = MergeRows(keptRows[sameIndex], row);
                duplicateRows.Add(row);
            }
            else
            {
                parallelIndexes.Add(keptRows.Count);
                keptRows.Add(row);
            }
        }

        if (duplicateRows.Count > 0)
        {
            problems.AddWarning(
                duplicateRows[0].Line,
                $"an earlier row's cable comes again in {DisplayFormat.Count(duplicateRows.Count, "row")}, "
                    + "and counts once, with the worse figure",
                "If they are separate links, give each its own name or ports"
            );
        }

        return keptRows;
    }

    private static bool IsSameCable(GraphEdge earlier, GraphEdge later, bool isAlreadyMerged)
    {
        if (MayBeDirected(earlier) || MayBeDirected(later))
        {
            return false;
        }

        if (earlier.Cable is { } earlierCable && later.Cable is { } laterCable)
        {
            return CableNames.ShareEndAndDevices(
                [earlierCable.From, earlierCable.To],
                [laterCable.From, laterCable.To]
            );
        }

        if (isAlreadyMerged || earlier.From == later.From)
        {
            return false;
        }

        return GetName(earlier) == GetName(later) || (IsNamedAfterEnds(earlier) && IsNamedAfterEnds(later));
    }

    // An invalid flag counts as set, so that the row is kept and its error is reported.
    private static bool MayBeDirected(GraphEdge row) =>
        row.IsDirected || Syntax.Flag.Parse(row["directed"] ?? "no") != false;

    private static string? GetName(GraphEdge row) => row["name"] ?? row["label"] ?? row["id"];

    private static bool IsNamedAfterEnds(GraphEdge row) => GetName(row) == $"{row.From}--{row.To}";

    /// <summary>
    /// Takes the availability and length from the less available row, the risk groups from both rows, and everything
    /// else from the earlier row.
    /// </summary>
    private static GraphEdge MergeRows(GraphEdge earlier, GraphEdge later)
    {
        var isLaterWorse = Nullable.Compare(GetUnavailability(later), GetUnavailability(earlier)) > 0;
        var worse = isLaterWorse ? later : earlier;
        var fromWorse = worse.Values.Where(entry => KeysFromWorseRow.Contains(entry.Key));
        var fromEarlier = earlier.Values.Where(entry =>
            !KeysFromWorseRow.Contains(entry.Key) && entry.Key != "risk_groups"
        );
        var attributes = fromWorse
            .Concat(fromEarlier)
            .Select(entry => new GraphAttribute(entry.Key, entry.Value))
            .ToList();

        string?[] groupLists = [earlier["risk_groups"], later["risk_groups"]];
        var allGroups = string.Join(',', groupLists.OfType<string>().Select(list => list.Trim('[', ']')));
        attributes.Add(new GraphAttribute("risk_groups", allGroups));
        return new GraphEdge(earlier.Line, earlier.From, earlier.To, earlier.IsDirected, attributes)
        {
            Cable = earlier.Cable,
        };
    }

    private static double? GetUnavailability(GraphEdge row)
    {
        if (row["availability"] is { } availability)
        {
            return Syntax.Availability.Parse(availability) ?? InvalidUnavailability;
        }

        if (row["unavailability"] is { } unavailability)
        {
            return Syntax.Ratio.Parse(unavailability) ?? InvalidUnavailability;
        }

        if (row["mtbf"] is { } mtbf)
        {
            var upTime = Syntax.Duration.Parse(mtbf);
            var repairTime = Syntax.Duration.Parse(row["mttr"] ?? "");
            return repairTime / (repairTime + upTime) ?? InvalidUnavailability;
        }

        return null;
    }
}
