using System.Text.RegularExpressions;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery;

/// <summary>A device's ports, and the ways to find one. A search that fits several ports finds none.</summary>
public sealed partial class PortTable
{
    private const int MostLayers = 4;
    private readonly Dictionary<int, Port> _byIndex;
    private readonly Dictionary<string, Port> _byName = [];
    private readonly ILookup<int, int> _uppers;

    internal PortTable(IReadOnlyList<Port> ports, InterfaceStack layers)
    {
        // Some agents give every port one name. History is kept by name, so each needs its own.
        var uses = ports.CountBy(port => port.Name).ToDictionary();
        var descriptions = ports.CountBy(port => port.Description ?? "").ToDictionary();
        foreach (var port in ports)
        {
            var name =
                uses[port.Name] == 1 ? port.Name
                : port.Description is { } description
                && descriptions[description] == 1
                && !uses.ContainsKey(description)
                    ? description
                : $"{port.Name}#{port.IfIndex}";
            _byName.TryAdd(name, name == port.Name ? port : port with { Name = name });
        }

        _byIndex = _byName.Values.ToDictionary(port => port.IfIndex!.Value);
        _uppers = layers
            .StackEntries.Concat(layers.LagEntries)
            .Where(layer => layer.Upper > 0 && layer.Upper != layer.Lower)
            .ToLookup(layer => layer.Lower, layer => layer.Upper);
        Stack = layers;
    }

    public IReadOnlyCollection<Port> All => _byName.Values;

    internal InterfaceStack Stack { get; }

    public Port? Named(string name) => _byName.GetValueOrDefault(name);

    internal bool IsSameAs(PortTable? other) =>
        other == this
        || (
            other is not null
            && All.SequenceEqual(other.All)
            && Stack.StackEntries.SetEquals(other.Stack.StackEntries)
            && Stack.LagEntries.SequenceEqual(other.Stack.LagEntries)
        );

    internal Port? FindByIfIndex(long? index) =>
        index is >= 0 and <= int.MaxValue ? _byIndex.GetValueOrDefault((int)index) : null;

    /// <summary>By ifName or ifDescr, in any letter case, in full or shortened as in Gi0/1.</summary>
    internal Port? FindByAnyName(string? text) =>
        text is null
            ? null
            : Named(text)
                ?? Only(port => Same(port.IfName, text) || Same(port.Description, text))
                ?? Only(PortNames.ShortOrLong<Port>(text, port => port.Name));

    internal Port? FindByNameOrAlias(string? text) =>
        text is null ? null : FindByAnyName(text) ?? Only(port => Same(port.Alias, text));

    // Units and bundles borrow the MAC of a physical port.
    internal Port? FindByMac(string? mac) => mac is null ? null : Only(port => port.Mac == mac && TakesCable(port));

    /// <summary>By the slot and port numbers alone, for devices that use another word before them in each table.</summary>
    internal Port? FindBySlotNumbers(string? text) =>
        ExtractSlotNumbers(text) is { } numbers
            ? Only(port => ExtractSlotNumbers(port.Name) == numbers && TakesCable(port))
            : null;

    /// <summary>The port that holds the cable: for a unit its parent, and otherwise the port itself.</summary>
    /// <remarks>Some switches have dots in the names of real ports, as in ge.1.24. Those are Ethernet, and have no parent in the table.</remarks>
    internal Port GetPhysicalPort(Port port) =>
        PortClassifier.GetParentName(port.Name) is not { } name ? port
        : Named(name) is { } parent ? GetPhysicalPort(parent)
        : PortClassifier.IsEthernet(port) && (name.Contains('.') || HasOwnMac(port)) ? port
        : port with { Name = name, IfIndex = null, Type = null };

    internal IEnumerable<Port> GetLagMembers(Port bundle) =>
        All.Where(port => TakesCable(port) && FindLag(port)?.Name == bundle.Name);

    /// <summary>The LAG that a port is a member of, where the device tells.</summary>
    internal Port? FindLag(Port port) => FindLagAttachment(port) is { } place ? GetPhysicalPort(place.Bundle) : null;

    /// <summary>The layer of a LAG that a port leads up to, and the ifIndex right under that: the port's own, or a unit's.</summary>
    internal (Port Bundle, int Member)? FindLagAttachment(Port port)
    {
        if (_uppers.Count == 0)
        {
            return null;
        }

        List<int> layer = [.. new[] { GetPhysicalPort(port).IfIndex, port.IfIndex }.OfType<int>().Distinct()];
        for (var depth = 0; depth < MostLayers && layer.Count > 0; depth++)
        {
            foreach (var lower in layer)
            {
                if (
                    _uppers[lower]
                        .Select(upper => FindByIfIndex(upper))
                        .OfType<Port>()
                        .FirstOrDefault(PortClassifier.IsLag) is
                    { } bundle
                )
                {
                    return (bundle, lower);
                }
            }

            layer = [.. layer.SelectMany(lower => _uppers[lower]).Distinct()];
        }

        return null;
    }

    internal bool RunsLacp(Port bundle) =>
        Stack.LacpPorts.Any(member => FindByIfIndex(member) is { } port && FindLag(port) == bundle);

    internal static string? ExtractSlotNumbers(string? text) =>
        SlotAndPort().Match(text ?? "") is { Success: true } found ? found.Value : null;

    private bool TakesCable(Port port) =>
        !PortClassifier.IsLogical(port) && !PortClassifier.IsLag(port) && GetPhysicalPort(port).Name == port.Name;

    private bool HasOwnMac(Port port) => port.Mac is not null && Only(other => other.Mac == port.Mac) is not null;

    private static bool Same(string? a, string b) => b.Equals(a, StringComparison.OrdinalIgnoreCase);

    private Port? Only(Func<Port, bool> fits) => All.Where(fits).Take(2).ToList() is [var only] ? only : null;

    [GeneratedRegex("[0-9]+(/[0-9]+)+")]
    private static partial Regex SlotAndPort();
}
