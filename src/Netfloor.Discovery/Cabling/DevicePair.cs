namespace Netfloor.Discovery.Cabling;

/// <summary>An unordered pair of device names, as a key for everything that lies between the two devices.</summary>
internal readonly record struct DevicePair
{
    public DevicePair(string one, string other)
    {
        var isInOrder = string.CompareOrdinal(one, other) <= 0;
        First = isInOrder ? one : other;
        Second = isInOrder ? other : one;
    }

    public string First { get; }

    public string Second { get; }
}
