using System.Net;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds which polled device an LLDP or CDP neighbour is.</summary>
/// <remarks>
/// A neighbour is matched by configured alias, then by chassis id, then by any MAC address, and last by name. A key
/// that several devices share matches none of them.
/// </remarks>
internal sealed class NeighborDeviceResolver(IReadOnlyList<Device> devices)
{
    private const string ZeroMac = "00:00:00:00:00:00";

    // In each index, a null device marks a key that several devices share.
    private readonly Dictionary<string, Device?> _byAlias = BuildIndex(devices, GetNormalizedAliases);
    private readonly Dictionary<string, Device?> _byChassisId = BuildIndex(devices, device =>
        [device.Reading.ChassisId]
    );
    private readonly Dictionary<string, Device?> _byMac = BuildIndex(devices, GetMacs);
    private readonly Dictionary<string, Device?> _byName = BuildIndex(devices, GetNames);
    private readonly Dictionary<string, Device?> _byHostName = BuildIndex(devices, GetHostNames);

    /// <summary>Returns whether a name is one of the device's names or aliases, ignoring any domain.</summary>
    /// <remarks>
    /// This is more lenient than <see cref="FindByName"/>, which picks a device by name alone and so must tell r1.east
    /// from r1.west. Here the device has been identified already, and the name is only checked for a plain
    /// contradiction.
    /// </remarks>
    public static bool HasName(Device device, string name) =>
        GetNames(device)
            .Concat(device.Aliases)
            .Select(RemoveDomain)
            .Contains(RemoveDomain(RemoveSerialNumber(name)), StringComparer.OrdinalIgnoreCase);

    /// <summary>Looks up the device that one row of a device's neighbour table describes.</summary>
    public ResolvedNeighbor Resolve(Device near, Neighbor row)
    {
        string?[] advertisedNames = [row.RemoteName, row.RemoteDeviceId];
        var names = advertisedNames.OfType<string>().SelectMany(GetSpellings).ToList();

        // Some devices advertise a MAC address in place of a name.
        var ids = names
            .Select(name => DeviceText.NormalizeMac(name, allowsNoSeparators: true))
            .Prepend(row.RemoteChassis)
            .OfType<string>()
            .ToList();
        var identified = FindFirst(_byAlias, ids.Concat(names))
            ?? FindFirst(_byChassisId, ids)
            ?? FindFirst(_byMac, ids);
        if (identified is not null)
        {
            return new ResolvedNeighbor(near, row, identified, HasChassisMismatch: false);
        }

        var named = FindByName(names);
        var hasChassisMismatch =
            named?.Reading.ChassisId is { } chassisId
            && row.RemoteChassis is { } advertisedId
            && !advertisedId.Equals(chassisId, StringComparison.OrdinalIgnoreCase);
        return new ResolvedNeighbor(near, row, named, hasChassisMismatch);
    }

    private static IEnumerable<string> GetNormalizedAliases(Device device) =>
        device.Aliases.Select(alias => DeviceText.NormalizeMac(alias) ?? alias);

    private static IEnumerable<string> GetNames(Device device) =>
        device.Reading.Names.SelectMany(GetSpellings).Append(device.Name);

    private static IEnumerable<string> GetHostNames(Device device) => GetNames(device).Select(RemoveDomain);

    private static IEnumerable<string?> GetMacs(Device device)
    {
        var portMacs = device.Reading.Ports.All.Select(port => port.Mac);
        return portMacs.Append(device.Reading.BridgeMac).Where(mac => mac != ZeroMac);
    }

    private static string[] GetSpellings(string name) => [name, RemoveSerialNumber(name)];

    // In CDP, NX-OS appends its serial number to its name in parentheses.
    private static string RemoveSerialNumber(string name)
    {
        var opening = name.EndsWith(')') ? name.LastIndexOf('(') : -1;
        return opening > 0 ? name[..opening].TrimEnd() : name;
    }

    private static string RemoveDomain(string name) => IPAddress.TryParse(name, out _) ? name : name.Split('.')[0];

    private static bool HasNoDomain(string name) => RemoveDomain(name) == name;

    private static Device? FindFirst(Dictionary<string, Device?> index, IEnumerable<string> keys) =>
        keys.Select(index.GetValueOrDefault).FirstOrDefault(device => device is not null);

    private static Dictionary<string, Device?> BuildIndex(
        IEnumerable<Device> devices,
        Func<Device, IEnumerable<string?>> getKeys
    )
    {
        var index = new Dictionary<string, Device?>(StringComparer.OrdinalIgnoreCase);
        foreach (var device in devices)
        {
            foreach (var key in getKeys(device).OfType<string>())
            {
                var isShared = index.TryGetValue(key, out var owner) && !ReferenceEquals(owner, device);
                index[key] = isShared ? null : device;
            }
        }

        return index;
    }

    // A domain is ignored only if the other name has none, because r1.east and r1.west are different devices.
    private Device? FindByName(List<string> names) =>
        FindFirst(_byName, names)
        ?? FindFirst(_byHostName, names.Where(HasNoDomain))
        ?? FindFirst(_byName, names.Select(RemoveDomain).Where(IsHostNameOfDeviceWithoutDomain));

    private bool IsHostNameOfDeviceWithoutDomain(string hostName) =>
        _byHostName.GetValueOrDefault(hostName) is { } device && device.Reading.Names.All(HasNoDomain);
}
