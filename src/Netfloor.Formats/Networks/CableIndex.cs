using Netfloor.Discovery;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Looks up links that are named <c>DEVICE:PORT--DEVICE:PORT</c> by what a user wrote, which may have the ends swapped,
/// spell them differently, or give only one end.
/// </summary>
/// <param name="names">The names of the known links.</param>
internal sealed class CableIndex(IEnumerable<string> names)
{
    private readonly HashSet<string> _names = [.. names];

    // The index is built on first use, because an exact name does not need it.
    private ILookup<string, IndexedCable> CablesByDeviceKey => field ??= IndexByDeviceKey();

    /// <summary>Returns all those of <paramref name="names"/> that any of the written names refers to.</summary>
    public static HashSet<string> FindAll(IReadOnlyList<string> writtenNames, IEnumerable<string> names)
    {
        if (writtenNames.Count == 0)
        {
            return [];
        }

        var index = new CableIndex(names);
        return [.. writtenNames.SelectMany(index.Find)];
    }

    /// <summary>
    /// Returns the link with the two given ends in either order, or all the links on a single given end. Exact
    /// spellings take precedence, and another spelling counts only if it fits just one link.
    /// </summary>
    public List<string> Find(string writtenName)
    {
        if (_names.Contains(writtenName))
        {
            return [writtenName];
        }

        var reversedName = string.Join("--", writtenName.Split("--").Reverse());
        if (_names.Contains(reversedName))
        {
            return [reversedName];
        }

        var ends = CableNames.ParseEnds(writtenName);
        var looseMatches = GetCablesAtFirstDevice(ends).Where(cable => ends.All(cable.HasEndInAnySpelling)).ToList();
        var exactMatches = looseMatches.FindAll(cable => ends.All(cable.Ends.Contains));
        if (exactMatches.Count > 0)
        {
            return exactMatches.ConvertAll(cable => cable.Name);
        }

        return looseMatches.Count == 1 ? [looseMatches[0].Name] : [];
    }

    /// <summary>
    /// Returns the links that join the same two devices and use one of the same ports. The written link cannot exist
    /// beside them as a separate link.
    /// </summary>
    public List<string> FindConflicting(string writtenName)
    {
        var ends = CableNames.ParseEnds(writtenName);
        var conflicting = GetCablesAtFirstDevice(ends).Where(cable => CableNames.ShareEndAndDevices(ends, cable.Ends));
        return [.. conflicting.Select(cable => cable.Name)];
    }

    /// <summary>Returns whether any link ends on this port, in any spelling.</summary>
    public bool HasPort(LinkEnd end) => GetCablesAtFirstDevice([end]).Any(cable => cable.HasEndInAnySpelling(end));

    private ILookup<string, IndexedCable> IndexByDeviceKey()
    {
        var entries =
            from name in _names
            let cable = new IndexedCable(name, CableNames.ParseEnds(name))
            from deviceKey in cable.Ends.Select(end => CableNames.GetDeviceKey(end.Device)).Distinct()
            select (DeviceKey: deviceKey, Cable: cable);
        return entries.ToLookup(entry => entry.DeviceKey, entry => entry.Cable);
    }

    private IEnumerable<IndexedCable> GetCablesAtFirstDevice(LinkEnd[] ends) =>
        ends.Length == 0 ? [] : CablesByDeviceKey[CableNames.GetDeviceKey(ends[0].Device)];

    /// <summary>A link's name, and the ends that were parsed from it.</summary>
    private sealed record IndexedCable(string Name, LinkEnd[] Ends)
    {
        public bool HasEndInAnySpelling(LinkEnd end) => Ends.Any(ownEnd => CableNames.IsSameEnd(ownEnd, end));
    }
}
