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

    internal PortTable(IReadOnlyList<Port> ports, Layers layers)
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
            .Stacked.Concat(layers.Aggregated)
            .Where(layer => layer.Upper > 0 && layer.Upper != layer.Lower)
            .ToLookup(layer => layer.Lower, layer => layer.Upper);
        Layers = layers;
    }

    public IReadOnlyCollection<Port> All => _byName.Values;

    internal Layers Layers { get; }

    public Port? Named(string name) => _byName.GetValueOrDefault(name);

    internal bool IsSameAs(PortTable? other) =>
        other == this
        || (
            other is not null
            && All.SequenceEqual(other.All)
            && Layers.Stacked.SetEquals(other.Layers.Stacked)
            && Layers.Aggregated.SequenceEqual(other.Layers.Aggregated)
        );

    internal Port? At(long? index) => index is >= 0 and <= int.MaxValue ? _byIndex.GetValueOrDefault((int)index) : null;

    /// <summary>By ifName or ifDescr, in any letter case, in full or shortened as in Gi0/1.</summary>
    internal Port? Called(string? text) =>
        text is null
            ? null
            : Named(text)
                ?? Only(port => Same(port.IfName, text) || Same(port.Description, text))
                ?? Only(PortNames.ShortOrLong<Port>(text, port => port.Name));

    internal Port? Described(string? text) =>
        text is null ? null : Called(text) ?? Only(port => Same(port.Alias, text));

    // Units and bundles borrow the MAC of a physical port.
    internal Port? WithMac(string? mac) => mac is null ? null : Only(port => port.Mac == mac && TakesCable(port));

    /// <summary>By the slot and port numbers alone, for devices that use another word before them in each table.</summary>
    internal Port? Numbered(string? text) =>
        Numbers(text) is { } numbers ? Only(port => Numbers(port.Name) == numbers && TakesCable(port)) : null;

    /// <summary>The port that holds the cable: for a unit its parent, and otherwise the port itself.</summary>
    /// <remarks>Some switches have dots in the names of real ports, as in ge.1.24. Those are Ethernet, and have no parent in the table.</remarks>
    internal Port Physical(Port port) =>
        PortKinds.ParentName(port.Name) is not { } name ? port
        : Named(name) is { } parent ? Physical(parent)
        : PortKinds.IsEthernet(port) && (name.Contains('.') || HasOwnMac(port)) ? port
        : port with { Name = name, IfIndex = null, Type = null };

    internal IEnumerable<Port> MembersOf(Port bundle) =>
        All.Where(port => TakesCable(port) && BundleOf(port)?.Name == bundle.Name);

    /// <summary>The LAG that a port is a member of, where the device tells.</summary>
    internal Port? BundleOf(Port port) => PlaceOf(port) is { } place ? Physical(place.Bundle) : null;

    /// <summary>The layer of a LAG that a port leads up to, and the ifIndex right under that: the port's own, or a unit's.</summary>
    internal (Port Bundle, int Member)? PlaceOf(Port port)
    {
        if (_uppers.Count == 0)
        {
            return null;
        }

        List<int> layer = [.. new[] { Physical(port).IfIndex, port.IfIndex }.OfType<int>().Distinct()];
        for (var depth = 0; depth < MostLayers && layer.Count > 0; depth++)
        {
            foreach (var lower in layer)
            {
                if (
                    _uppers[lower].Select(upper => At(upper)).OfType<Port>().FirstOrDefault(PortKinds.IsBundle) is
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
        Layers.RunLacp.Any(member => At(member) is { } port && BundleOf(port) == bundle);

    internal static string? Numbers(string? text) =>
        SlotAndPort().Match(text ?? "") is { Success: true } found ? found.Value : null;

    private bool TakesCable(Port port) =>
        !PortKinds.IsLogical(port) && !PortKinds.IsBundle(port) && Physical(port).Name == port.Name;

    private bool HasOwnMac(Port port) => port.Mac is not null && Only(other => other.Mac == port.Mac) is not null;

    private static bool Same(string? a, string b) => b.Equals(a, StringComparison.OrdinalIgnoreCase);

    private Port? Only(Func<Port, bool> fits) => All.Where(fits).Take(2).ToList() is [var only] ? only : null;

    [GeneratedRegex("[0-9]+(/[0-9]+)+")]
    private static partial Regex SlotAndPort();
}
