using Netfloor.Discovery;
using Netfloor.Discovery.Ports;

namespace Netfloor.Formats.Networks;

/// <summary>Reads names of the form <c>DEVICE:PORT--DEVICE:PORT</c> as people write them.</summary>
internal static class CableNames
{
    /// <summary>Two ends, or the one of <c>DEVICE:PORT</c>. None for a name of another form.</summary>
    public static LinkEnd[] ParseEnds(string name)
    {
        var ends = name.Split("--", StringSplitOptions.TrimEntries);
        return ends.Length <= 2 && ends.All(end => end.Split(':', 2) is [{ Length: > 0 }, { Length: > 0 }])
            ?
            [
                .. ends.Select(end => end.Split(':', 2, StringSplitOptions.TrimEntries))
                    .Select(parts => new LinkEnd(parts[0], parts[1])),
            ]
            : [];
    }

    /// <summary>Equal for all spellings of a device, and for some that are not the same.</summary>
    public static string GetDeviceKey(string device) => Short(device).ToUpperInvariant();

    // A name is shortened on one side only: r1.east and r1.west are two devices.
    public static bool IsSameDevice(string one, string other) =>
        Same(one, other) || Same(Short(one), other) || Same(one, Short(other));

    /// <summary>In any letter case, short or long as Gi0/1 is, or the one a unit of the other as ge-0/0/1.0 is.</summary>
    public static bool IsSamePort(string one, string other) =>
        IsSpelling(one, other)
        || (PortClassifier.GetParentName(one) is { } parent && IsSpelling(parent, other))
        || (PortClassifier.GetParentName(other) is { } own && IsSpelling(one, own));

    public static bool IsSameEnd(LinkEnd one, LinkEnd other) =>
        IsSameDevice(one.Device, other.Device) && IsSamePort(one.Port, other.Port);

    /// <summary>One port takes one cable to a device, so two names that agree on that much mean the same cable.</summary>
    public static bool ShareEndAndDevices(LinkEnd[] one, LinkEnd[] other) =>
        one is [var a, var b]
        && other is [var c, var d]
        && (Fit(a, b, c, d) || Fit(a, b, d, c) || Fit(b, a, c, d) || Fit(b, a, d, c));

    private static bool Fit(LinkEnd near, LinkEnd far, LinkEnd otherNear, LinkEnd otherFar) =>
        IsSameEnd(near, otherNear) && IsSameDevice(far.Device, otherFar.Device);

    private static bool IsSpelling(string one, string other) =>
        Same(one, other) || PortNames.ShortOrLong<string>(one, name => name)(other);

    private static bool Same(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static string Short(string device) =>
        System.Net.IPAddress.TryParse(device, out _) ? device : device.Split('.')[0];
}
