using Netfloor.Analysis.Views;
using Netfloor.Discovery.Forwarding;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The names that enum values have in messages. They do not follow the names or numbers in code.</summary>
internal static class EnumNames
{
    public static EnumNames<PortStatus> PortStatuses { get; } =
        new(
            new()
            {
                [PortStatus.Unknown] = "unknown",
                [PortStatus.Up] = "up",
                [PortStatus.Down] = "down",
                [PortStatus.Shut] = "shut",
            }
        );

    public static EnumNames<RouteKind> RouteKinds { get; } =
        new(
            new()
            {
                [RouteKind.TableNotServed] = "table_not_served",
                [RouteKind.NoRoute] = "no_route",
                [RouteKind.Local] = "local",
                [RouteKind.Remote] = "remote",
                [RouteKind.Reject] = "reject",
            }
        );

    public static EnumNames<ForwardingStatus> ForwardingStatuses { get; } =
        new(
            new()
            {
                [ForwardingStatus.Working] = "working",
                [ForwardingStatus.Broken] = "broken",
                [ForwardingStatus.NeverWorked] = "never_worked",
            }
        );

    public static EnumNames<ComponentKind> ComponentKinds { get; } =
        new(
            new()
            {
                [ComponentKind.Node] = "node",
                [ComponentKind.Link] = "link",
                [ComponentKind.Group] = "group",
            }
        );

    public static EnumNames<Standing> ComponentStates { get; } =
        new(
            new()
            {
                [Standing.Up] = "up",
                [Standing.Down] = "down",
                [Standing.Unknown] = "unknown",
                [Standing.Maintenance] = "maintenance",
                [Standing.Unpolled] = "unpolled",
                [Standing.Overloaded] = "overloaded",
            }
        );
}

/// <summary>A two-way map between the values of one enum and their names in messages.</summary>
internal sealed class EnumNames<T>(Dictionary<T, string> names)
    where T : struct, Enum
{
    private readonly Dictionary<string, T> _values = names.ToDictionary(entry => entry.Value, entry => entry.Key);

    public string GetName(T value) => names[value];

    /// <exception cref="FormatException">No value has that name.</exception>
    public T Parse(string name) =>
        _values.TryGetValue(name, out var value) ? value : throw new FormatException($"'{name}' is not a known value.");
}
