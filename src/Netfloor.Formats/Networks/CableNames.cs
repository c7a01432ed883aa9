using System.Net;
using Netfloor.Discovery;
using Netfloor.Discovery.Ports;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Parses link names of the form <c>DEVICE:PORT--DEVICE:PORT</c>, and compares devices and ports across the different
/// ways in which people spell them.
/// </summary>
internal static class CableNames
{
    /// <summary>
    /// Returns the two ends of a link name, the one end of <c>DEVICE:PORT</c>, or no ends for any other name.
    /// </summary>
    public static LinkEnd[] ParseEnds(string name)
    {
        var ends = name.Split("--", StringSplitOptions.TrimEntries);
        if (ends.Length > 2 || !ends.All(HasDeviceAndPort))
        {
            return [];
        }

        return Array.ConvertAll(ends, ParseEnd);
    }

    /// <summary>
    /// Returns a lookup key that is equal for all spellings of a device. Different devices may share a key, so a match
    /// needs confirming with <see cref="IsSameDevice"/>.
    /// </summary>
    public static string GetDeviceKey(string device) => RemoveDomain(device).ToUpperInvariant();

    /// <summary>
    /// Returns whether two names mean one device. The domain may be dropped from only one of them, so r1 matches
    /// r1.east, but r1.west does not.
    /// </summary>
    public static bool IsSameDevice(string first, string second) =>
        EqualsIgnoringCase(first, second)
        || EqualsIgnoringCase(RemoveDomain(first), second)
        || EqualsIgnoringCase(first, RemoveDomain(second));

    /// <summary>
    /// Returns whether two names mean one port. Either may be abbreviated, as Gi0/1 is, or be a subinterface of the
    /// other, as ge-0/0/1.0 is of ge-0/0/1. Letter case is ignored.
    /// </summary>
    public static bool IsSamePort(string first, string second) =>
        IsEqualOrAbbreviated(first, second)
        || (PortClassifier.GetParentName(first) is { } firstParent && IsEqualOrAbbreviated(firstParent, second))
        || (PortClassifier.GetParentName(second) is { } secondParent && IsEqualOrAbbreviated(first, secondParent));

    public static bool IsSameEnd(LinkEnd first, LinkEnd second) =>
        IsSameDevice(first.Device, second.Device) && IsSamePort(first.Port, second.Port);

    /// <summary>
    /// Returns whether two links join the same devices and have a port in common. A port takes only one cable to a
    /// device, so two such links are the same cable.
    /// </summary>
    public static bool ShareEndAndDevices(LinkEnd[] first, LinkEnd[] second)
    {
        if (first is not [var firstA, var firstB] || second is not [var secondA, var secondB])
        {
            return false;
        }

        return HaveSameNearEndAndFarDevice(firstA, firstB, secondA, secondB)
            || HaveSameNearEndAndFarDevice(firstA, firstB, secondB, secondA)
            || HaveSameNearEndAndFarDevice(firstB, firstA, secondA, secondB)
            || HaveSameNearEndAndFarDevice(firstB, firstA, secondB, secondA);
    }

    /// <summary>Returns the first label of a host name. An IP address is returned whole.</summary>
    public static string RemoveDomain(string device) =>
        IPAddress.TryParse(device, out _) ? device : device.Split('.')[0];

    private static bool HasDeviceAndPort(string end) => end.Split(':', 2) is [{ Length: > 0 }, { Length: > 0 }];

    private static LinkEnd ParseEnd(string end)
    {
        var parts = end.Split(':', 2, StringSplitOptions.TrimEntries);
        return new LinkEnd(parts[0], parts[1]);
    }

    private static bool HaveSameNearEndAndFarDevice(LinkEnd near, LinkEnd far, LinkEnd otherNear, LinkEnd otherFar) =>
        IsSameEnd(near, otherNear) && IsSameDevice(far.Device, otherFar.Device);

    private static bool IsEqualOrAbbreviated(string firstPort, string secondPort)
    {
        if (EqualsIgnoringCase(firstPort, secondPort))
        {
            return true;
        }

        var matchesFirstPort = PortNames.ShortOrLong<string>(firstPort, name => name);
        return matchesFirstPort(secondPort);
    }

    private static bool EqualsIgnoringCase(string first, string second) =>
        first.Equals(second, StringComparison.OrdinalIgnoreCase);
}
