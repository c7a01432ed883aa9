using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Finds the rows of a link list that give an earlier row's cable again.</summary>
internal static class DuplicateRowMerger
{
    private static readonly string[] Figures = ["availability", "unavailability", "mtbf", "mttr", "length"];

    /// <summary>Rows with ports are the same if their ports are. Without ports, a row that turns an earlier one round and has no other name is.</summary>
    public static List<GraphEdge> Merge(IReadOnlyList<GraphEdge> rows, ProblemCollector problems)
    {
        var (kept, repeats) = (new List<GraphEdge>(), new List<GraphEdge>());
        var (between, mirrored) = (new Dictionary<(string, string), List<int>>(), new HashSet<int>());
        foreach (var row in rows)
        {
            var nodes = string.CompareOrdinal(row.From, row.To) <= 0 ? (row.From, row.To) : (row.To, row.From);
            var parallel = between.GetValueOrDefault(nodes) ?? (between[nodes] = []);
            if (parallel.FindIndex(at => IsSame(kept[at], row, mirrored.Contains(at))) is >= 0 and var found)
            {
                mirrored.Add(parallel[found]);
                kept[parallel[found]] = Worse(kept[parallel[found]], row);
                repeats.Add(row);
            }
            else
            {
                parallel.Add(kept.Count);
                kept.Add(row);
            }
        }

        if (repeats.Count > 0)
        {
            problems.AddWarning(
                repeats[0].Line,
                $"an earlier row's cable comes again in {DisplayFormat.Count(repeats.Count, "row")}, and counts once, with the worse figure",
                "If they are separate links, give each its own name or ports"
            );
        }

        return kept;
    }

    private static bool IsSame(GraphEdge first, GraphEdge row, bool isMirroredAlready) =>
        !(IsDirected(first) || IsDirected(row))
        && (
            first.Cable is { } one && row.Cable is { } other
                ? CableNames.ShareEndAndDevices([one.From, one.To], [other.From, other.To])
                : !isMirroredAlready
                    && first.From != row.From
                    && (
                        NameOf(first) == NameOf(row)
                        || NameOf(first) == $"{first.From}--{first.To}" && NameOf(row) == $"{row.From}--{row.To}"
                    )
        );

    private static bool IsDirected(GraphEdge row) => Syntax.Flag.Parse(row["directed"] ?? "no") != false;

    private static string? NameOf(GraphEdge row) => row["name"] ?? row["label"] ?? row["id"];

    private static GraphEdge Worse(GraphEdge first, GraphEdge row)
    {
        var worse = Unavailability(row) > (Unavailability(first) ?? -1) ? row : first;
        IEnumerable<(string, string)> attributes =
        [
            .. worse.Values.Where(value => Figures.Contains(value.Key)).Select(value => (value.Key, value.Value)),
            .. first
                .Values.Where(value => !Figures.Contains(value.Key) && value.Key != "risk_groups")
                .Select(value => (value.Key, value.Value)),
            (
                "risk_groups",
                string.Join(
                    ',',
                    new[] { first["risk_groups"], row["risk_groups"] }
                        .Select(groups => groups?.Trim('[', ']'))
                        .OfType<string>()
                )
            ),
        ];
        return new GraphEdge(first.Line, first.From, first.To, first.IsDirected, attributes) { Cable = first.Cable };
    }

    // A figure that cannot be read counts as the worst, so that it is kept and its error is shown.
    private static double? Unavailability(GraphEdge row) =>
        row["availability"] is { } up ? Syntax.Availability.Parse(up) ?? 2
        : row["unavailability"] is { } down ? Syntax.Ratio.Parse(down) ?? 2
        : row["mtbf"] is { } between
            ? (
                Syntax.Duration.Parse(row["mttr"] ?? "") is var repair
                    ? repair / (repair + Syntax.Duration.Parse(between))
                    : null
            ) ?? 2
        : null;
}
