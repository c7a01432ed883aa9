namespace Netfloor.Discovery.Cabling;

/// <summary>A shared risk group that discovery has found: links that all fail if one part of a device does.</summary>
/// <param name="Source">The kind of part that the links share: <c>card</c>, <c>chassis</c> or <c>port</c>.</param>
/// <param name="Device">The name of the device that has the part.</param>
/// <param name="Part">The name of the part within the device.</param>
/// <param name="Links">The names of the links, of which there are at least two.</param>
/// <param name="CutsOff">Whether the device has no other link, so that a failure of the part isolates it.</param>
internal sealed record DeviceGroup(string Source, string Device, string Part, IReadOnlyList<string> Links, bool CutsOff)
{
    public string Name => $"{Source}({Device}:{Part})";
}
