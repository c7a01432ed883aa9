using System.Net;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds which polled device a neighbour is. Whatever fits several devices finds none.</summary>
internal sealed class NeighborDeviceResolver(IReadOnlyList<Device> devices)
{
    private readonly Dictionary<string, Device?> _byAlias = Index(devices, device =>
        device.Aliases.Select(alias => DeviceText.NormalizeMac(alias) ?? alias)
    );
    private readonly Dictionary<string, Device?> _byChassis = Index(devices, device => [device.Reading.ChassisId]);
    private readonly Dictionary<string, Device?> _byMac = Index(devices, MacsOf);
    private readonly Dictionary<string, Device?> _byName = Index(devices, NamesOf);
    private readonly Dictionary<string, Device?> _byShortName = Index(devices, device => NamesOf(device).Select(Short));

    /// <returns>The device, and whether it goes by another chassis id than the neighbour, so that it may be a namesake.</returns>
    public (Device? Device, bool Doubtful) Resolve(Neighbor neighbor)
    {
        string[] names =
        [
            .. new[] { neighbor.RemoteName, neighbor.RemoteDeviceId }
                .OfType<string>()
                .SelectMany(name => new[] { name, WithoutSerial(name) }),
        ];
        string[] ids =
        [
            .. new[] { neighbor.RemoteChassis }
                .Concat(names.Select(name => DeviceText.NormalizeMac(name, bare: true)))
                .OfType<string>(),
        ];
        if ((First(_byAlias, [.. ids, .. names]) ?? First(_byChassis, ids) ?? First(_byMac, ids)) is { } certain)
        {
            return (certain, false);
        }

        // Names are shortened on one side only: r1.east and r1.west are two devices.
        var named = First(_byName, names)
            ?? First(_byShortName, names.Where(name => Short(name) == name))
            ?? First(
                _byName,
                names
                    .Select(Short)
                    .Where(name =>
                        _byShortName.GetValueOrDefault(name) is { } only
                        && only.Reading.Names.All(own => Short(own) == own)
                    )
            );
        return (
            named,
            named?.Reading.ChassisId is { } chassis
                && neighbor.RemoteChassis is { } heard
                && !heard.Equals(chassis, StringComparison.OrdinalIgnoreCase)
        );
    }

    public static bool HasName(Device device, string name) =>
        NamesOf(device)
            .Concat(device.Aliases)
            .Select(Short)
            .Contains(Short(WithoutSerial(name)), StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<string> NamesOf(Device device) =>
        device.Reading.Names.SelectMany(name => new[] { name, WithoutSerial(name) }).Append(device.Name);

    private static IEnumerable<string?> MacsOf(Device device) =>
        device
            .Reading.Ports.All.Select(port => port.Mac)
            .Append(device.Reading.BridgeMac)
            .Where(mac => mac != "00:00:00:00:00:00");

    // NX-OS appends its serial number in CDP.
    private static string WithoutSerial(string name) =>
        name.EndsWith(')') && name.LastIndexOf('(') is > 0 and var open ? name[..open].TrimEnd() : name;

    private static string Short(string name) => IPAddress.TryParse(name, out _) ? name : name.Split('.')[0];

    private static Device? First(Dictionary<string, Device?> index, IEnumerable<string> keys) =>
        keys.Select(index.GetValueOrDefault).FirstOrDefault(device => device is not null);

    private static Dictionary<string, Device?> Index(
        IEnumerable<Device> devices,
        Func<Device, IEnumerable<string?>> keysOf
    )
    {
        var index = new Dictionary<string, Device?>(StringComparer.OrdinalIgnoreCase);
        foreach (var device in devices)
        {
            foreach (var key in keysOf(device).OfType<string>())
            {
                index[key] = index.TryGetValue(key, out var known) && !ReferenceEquals(known, device) ? null : device;
            }
        }

        return index;
    }
}
