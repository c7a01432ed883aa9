using System.IO.Enumeration;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery;

/// <summary>Which ports may carry links. A pattern is <c>PORT</c> or <c>DEVICE:PORT</c>, with * and ?, in any letter case.</summary>
/// <param name="Include">Ports that count although they look like management ports, tunnels or VLAN interfaces.</param>
/// <param name="Exclude">Ports that never count.</param>
public sealed record PortRules(IReadOnlyList<string> Include, IReadOnlyList<string> Exclude)
{
    public static PortRules Default { get; } = new([], []);

    /// <summary>Null if the link counts. Including one end is enough to include the link.</summary>
    public string? ReasonToExclude(IEnumerable<(string Device, Port Port)> ends)
    {
        var all = ends.ToList();
        return all.Select(end =>
                Match(Exclude, end) is { } pattern
                    ? $"{end.Device}:{end.Port.Name} matches the exclude pattern '{pattern}'"
                    : null
            )
            .Max()
            ?? (
                all.Exists(end => Match(Include, end) is not null)
                    ? null
                    : all.Select(BuiltInReason).FirstOrDefault(reason => reason is not null)
            );
    }

    internal bool Includes(LinkEnd end) => Match(Include, (end.Device, new Port(null, end.Port))) is not null;

    private static string? BuiltInReason((string Device, Port Port) end) =>
        PortClassifier.IsManagement(end.Port) ? $"{end.Device}:{end.Port.Name} is a management port"
        : PortClassifier.IsTunnel(end.Port) ? $"{end.Device}:{end.Port.Name} is a tunnel"
        : PortClassifier.IsLoopback(end.Port) || PortClassifier.IsVlan(end.Port)
            ? $"{end.Device}:{end.Port.Name} is a logical interface, on cables that it does not name"
        : null;

    private static string? Match(IReadOnlyList<string> patterns, (string Device, Port Port) end) =>
        patterns.FirstOrDefault(pattern =>
            FileSystemName.MatchesSimpleExpression(pattern, end.Port.Name)
            || (
                pattern.Contains(':')
                && FileSystemName.MatchesSimpleExpression(pattern, $"{end.Device}:{end.Port.Name}")
            )
        );
}
