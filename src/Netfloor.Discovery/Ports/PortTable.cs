using System.Text.RegularExpressions;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery;

/// <summary>
/// The interfaces of one device, with searches by name, ifIndex and MAC address, and the relations between
/// subinterfaces, physical ports and link aggregation groups (LAGs). A search that matches several ports returns null.
/// </summary>
public sealed partial class PortTable
{
    private const int MaxStackDepth = 4;

    private readonly Dictionary<int, Port> _byIfIndex;
    private readonly Dictionary<string, Port> _byName;
    private readonly ILookup<int, int> _upperLayersByIfIndex;

    internal PortTable(IReadOnlyList<Port> ports, InterfaceStack layers)
    {
        _byName = IndexByUniqueName(ports);
        _byIfIndex = _byName.Values.ToDictionary(port => port.IfIndex!.Value);
        _upperLayersByIfIndex = layers
            .StackEntries.Concat(layers.LagEntries)
            .Where(entry => entry.Upper > 0 && entry.Upper != entry.Lower)
            .ToLookup(entry => entry.Lower, entry => entry.Upper);
        Stack = layers;
    }

    public IReadOnlyCollection<Port> All => _byName.Values;

    internal InterfaceStack Stack { get; }

    /// <summary>Returns the port with exactly this <see cref="Port.Name"/>, or null if there is none.</summary>
    public Port? Named(string name) => _byName.GetValueOrDefault(name);

    /// <summary>Extracts slot and port numbers such as <c>1/0/24</c> from a name, or returns null.</summary>
    internal static string? ExtractSlotNumbers(string? text)
    {
        var match = SlotNumbersPattern().Match(text ?? "");
        return match.Success ? match.Value : null;
    }

    /// <summary>Returns whether the other table has equal ports, layered in the same way.</summary>
    internal bool IsSameAs(PortTable? other)
    {
        if (ReferenceEquals(other, this))
        {
            return true;
        }

        return other is not null
            && All.SequenceEqual(other.All)
            && Stack.StackEntries.SetEquals(other.Stack.StackEntries)
            && Stack.LagEntries.SequenceEqual(other.Stack.LagEntries);
    }

    internal Port? FindByIfIndex(long? index) =>
        index is >= 0 and <= int.MaxValue ? _byIfIndex.GetValueOrDefault((int)index) : null;

    /// <summary>Finds a port by ifName or ifDescr, in any letter case, in full or abbreviated as in Gi0/1.</summary>
    internal Port? FindByAnyName(string? text)
    {
        if (text is null)
        {
            return null;
        }

        return Named(text)
            ?? FindUnique(port => EqualsIgnoringCase(port.IfName, text) || EqualsIgnoringCase(port.Description, text))
            ?? FindUnique(PortNames.ShortOrLong<Port>(text, port => port.Name));
    }

    internal Port? FindByNameOrAlias(string? text) =>
        text is null ? null : FindByAnyName(text) ?? FindUnique(port => EqualsIgnoringCase(port.Alias, text));

    /// <summary>Finds a physical port by MAC address. Subinterfaces and LAGs only borrow such an address.</summary>
    internal Port? FindByMac(string? mac) =>
        mac is null ? null : FindUnique(port => port.Mac == mac && IsPhysical(port));

    /// <summary>
    /// Finds a physical port by its slot and port numbers alone. Some devices put a different word before those numbers
    /// in each table.
    /// </summary>
    internal Port? FindBySlotNumbers(string? text) =>
        ExtractSlotNumbers(text) is { } numbers
            ? FindUnique(port => ExtractSlotNumbers(port.Name) == numbers && IsPhysical(port))
            : null;

    /// <summary>
    /// Returns the parent of a subinterface, and any other port unchanged. If the table lacks the parent, the result
    /// has the parent's name and no ifIndex.
    /// </summary>
    internal Port GetPhysicalPort(Port port)
    {
        if (PortClassifier.GetParentName(port.Name) is not { } parentName)
        {
            return port;
        }

        if (Named(parentName) is { } parent)
        {
            return GetPhysicalPort(parent);
        }

        // Some switches have dots in the names of physical ports, as in ge.1.24. Such a port has an Ethernet ifType,
        // and no parent in the table.
        if (PortClassifier.IsEthernet(port) && (parentName.Contains('.') || HasUniqueMac(port)))
        {
            return port;
        }

        return port with
        {
            Name = parentName,
            IfIndex = null,
            Type = null,
        };
    }

    internal IEnumerable<Port> GetLagMembers(Port lag) =>
        All.Where(port => IsPhysical(port) && FindLag(port)?.Name == lag.Name);

    /// <summary>Returns the LAG that a port is a member of, or null if the device reports none.</summary>
    internal Port? FindLag(Port port) =>
        FindLagAttachment(port) is { } attachment ? GetPhysicalPort(attachment.LagLayer) : null;

    /// <summary>Climbs the interface stack from a port, breadth first, until it reaches a LAG.</summary>
    /// <returns>
    /// The LAG or the subinterface of a LAG that was reached, and the ifIndex directly under it, which is that of the
    /// port or of one of its subinterfaces. The result is null if the port is in no LAG.
    /// </returns>
    internal (Port LagLayer, int MemberIfIndex)? FindLagAttachment(Port port)
    {
        if (_upperLayersByIfIndex.Count == 0)
        {
            return null;
        }

        int?[] startIfIndexes = [GetPhysicalPort(port).IfIndex, port.IfIndex];
        var layer = startIfIndexes.OfType<int>().Distinct().ToList();
        for (var depth = 0; depth < MaxStackDepth && layer.Count > 0; depth++)
        {
            foreach (var ifIndex in layer)
            {
                if (FindLagDirectlyAbove(ifIndex) is { } lagLayer)
                {
                    return (lagLayer, ifIndex);
                }
            }

            layer = [.. layer.SelectMany(ifIndex => _upperLayersByIfIndex[ifIndex]).Distinct()];
        }

        return null;
    }

    /// <summary>Returns whether any member of the LAG reports an LACP state.</summary>
    internal bool RunsLacp(Port lag) =>
        Stack.LacpPorts.Any(ifIndex => FindByIfIndex(ifIndex) is { } member && FindLag(member) == lag);

    // Some agents give every port the same name. History is kept by name, so a port whose name is repeated is renamed
    // to its description if that is unique, and otherwise gets its ifIndex as a suffix.
    private static Dictionary<string, Port> IndexByUniqueName(IReadOnlyList<Port> ports)
    {
        var nameCounts = ports.CountBy(port => port.Name).ToDictionary();
        var descriptionCounts = ports.CountBy(port => port.Description ?? "").ToDictionary();
        var byName = new Dictionary<string, Port>();
        foreach (var port in ports)
        {
            if (nameCounts[port.Name] == 1)
            {
                byName.TryAdd(port.Name, port);
                continue;
            }

            var name = port.Description;
            if (name is null || descriptionCounts[name] > 1 || nameCounts.ContainsKey(name))
            {
                name = $"{port.Name}#{port.IfIndex}";
            }

            byName.TryAdd(name, port with { Name = name });
        }

        return byName;
    }

    private static bool EqualsIgnoringCase(string? name, string text) =>
        text.Equals(name, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("[0-9]+(/[0-9]+)+")]
    private static partial Regex SlotNumbersPattern();

    private Port? FindLagDirectlyAbove(int ifIndex) =>
        _upperLayersByIfIndex[ifIndex]
            .Select(upper => FindByIfIndex(upper))
            .OfType<Port>()
            .FirstOrDefault(PortClassifier.IsLag);

    private bool IsPhysical(Port port) =>
        !PortClassifier.IsLogical(port) && !PortClassifier.IsLag(port) && GetPhysicalPort(port).Name == port.Name;

    private bool HasUniqueMac(Port port) =>
        port.Mac is not null && FindUnique(other => other.Mac == port.Mac) is not null;

    private Port? FindUnique(Func<Port, bool> matches) => All.Where(matches).UniqueOrNull();
}
