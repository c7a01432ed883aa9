using System.IO.Enumeration;
using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery;

/// <summary>
/// The user's patterns for which ports may carry links. A pattern is <c>PORT</c> or <c>DEVICE:PORT</c>, may have the
/// wildcards * and ?, and ignores letter case.
/// </summary>
/// <param name="Include">Ports that count although they look like management ports, tunnels or VLAN interfaces.</param>
/// <param name="Exclude">Ports that never count.</param>
public sealed record PortRules(IReadOnlyList<string> Include, IReadOnlyList<string> Exclude)
{
    public static PortRules Default { get; } = new([], []);

    /// <summary>Returns why a link with these ends is excluded, or null if it counts.</summary>
    /// <remarks>
    /// An exclude pattern on any end excludes the link. Otherwise an include pattern on any end includes it, and
    /// without either the built-in rules apply.
    /// </remarks>
    public string? ReasonToExclude(IEnumerable<(string Device, Port Port)> ends)
    {
        var allEnds = ends.ToList();

        // Max skips nulls, and picks the same reason whichever end comes first.
        if (allEnds.Max(end => CheckExcludePatterns(end.Device, end.Port)) is { } patternReason)
        {
            return patternReason;
        }

        if (allEnds.Exists(end => FindMatchingPattern(Include, end.Device, end.Port.Name) is not null))
        {
            return null;
        }

        return allEnds
            .Select(end => CheckBuiltInRules(end.Device, end.Port))
            .FirstOrDefault(reason => reason is not null);
    }

    /// <summary>Applies <see cref="ReasonToExclude"/> to those ends whose port is known.</summary>
    internal string? FindReasonToExclude(IEnumerable<AdjacencyEnd> sides) =>
        ReasonToExclude(sides.Where(side => side.Port is not null).Select(side => (side.DeviceName, side.Port!)));

    /// <summary>Returns whether an include pattern matches the port.</summary>
    internal bool Includes(LinkEnd end) => FindMatchingPattern(Include, end.Device, end.Port) is not null;

    private static string? CheckBuiltInRules(string device, Port port)
    {
        if (PortClassifier.IsManagement(port))
        {
            return $"{device}:{port.Name} is a management port";
        }

        if (PortClassifier.IsTunnel(port))
        {
            return $"{device}:{port.Name} is a tunnel";
        }

        if (PortClassifier.IsLoopback(port) || PortClassifier.IsVlan(port))
        {
            return $"{device}:{port.Name} is a logical interface, on cables that it does not name";
        }

        return null;
    }

    private static string? FindMatchingPattern(IReadOnlyList<string> patterns, string device, string port) =>
        patterns.FirstOrDefault(pattern =>
            FileSystemName.MatchesSimpleExpression(pattern, port)
            || (pattern.Contains(':') && FileSystemName.MatchesSimpleExpression(pattern, $"{device}:{port}"))
        );

    private string? CheckExcludePatterns(string device, Port port) =>
        FindMatchingPattern(Exclude, device, port.Name) is { } pattern
            ? $"{device}:{port.Name} matches the exclude pattern '{pattern}'"
            : null;
}
