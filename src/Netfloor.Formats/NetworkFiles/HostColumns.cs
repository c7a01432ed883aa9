using System.Text.RegularExpressions;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Finds the servers in a link table that gives the type or role of each end. A server with cables to two switches
/// does not forward traffic between them.
/// </summary>
internal static partial class HostColumns
{
    /// <summary>Returns the type or role column of each end, or an empty list unless there are exactly two.</summary>
    public static List<int> FindRoleColumns(CsvTable table)
    {
        var columns = Enumerable
            .Range(0, table.Headings.Length)
            .Where(column => RoleHeadingRegex().IsMatch(table.Headings[column]))
            .ToList();
        return columns.Count == 2 ? columns : [];
    }

    /// <summary>
    /// Returns all the nodes of the edges, with the servers marked as not for transit. Returns null if there is no
    /// server.
    /// </summary>
    public static List<GraphNode>? BuildNodes(
        CsvTable table,
        (int From, int To) endColumns,
        List<CsvRow> rows,
        List<GraphEdge> edges,
        ProblemCollector problems
    )
    {
        // The role columns are taken to be in the same order as the ends.
        int[] endsInOrder = [Math.Min(endColumns.From, endColumns.To), Math.Max(endColumns.From, endColumns.To)];
        var hostNames = new HashSet<string>();
        foreach (var (roleColumn, endColumn) in FindRoleColumns(table).Zip(endsInOrder))
        {
            var hostRows = rows.Where(row => HostRoleRegex().IsMatch(row[roleColumn]));
            hostNames.UnionWith(hostRows.Select(row => SimilarNames.Normalize(row[endColumn])));
        }

        if (hostNames.Count == 0)
        {
            return null;
        }

        problems.AddWarning(
            table.HeaderLine,
            $"no path runs through the table's {DisplayFormat.Count(hostNames.Count, "server")}",
            "Change the type of any that forwards traffic"
        );
        var ends = edges.SelectMany(edge =>
            new NameOccurrence[] { new(edge.From, edge.Line), new(edge.To, edge.Line) }
        );
        return [.. ends.DistinctBy(end => end.Name).Select(CreateNode)];

        GraphNode CreateNode(NameOccurrence end)
        {
            var isHost = hostNames.Contains(SimilarNames.Normalize(end.Name));
            return new GraphNode(end.Line, end.Name, isHost ? [new GraphAttribute("transit", "false")] : []);
        }
    }

    // The type of a port or a cable is not the type of a device.
    [GeneratedRegex("^(?!.*(port|interface|link|cable|circuit|fib|media|connector))(.+_?(type|role)|(type|role)_.+)")]
    private static partial Regex RoleHeadingRegex();

    [GeneratedRegex("^(server|host|hypervisor|storage|workstation)$", RegexOptions.IgnoreCase)]
    private static partial Regex HostRoleRegex();
}
