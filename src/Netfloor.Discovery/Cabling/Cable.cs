namespace Netfloor.Discovery;

/// <summary>
/// One end of a link: either a port of a device, or a shared segment such as an unmanaged switch. For a segment,
/// <paramref name="Device"/> is the segment's name and <paramref name="Port"/> is empty.
/// </summary>
public readonly record struct LinkEnd(string Device, string Port)
{
    public bool IsSegment => Port.Length == 0;

    public override string ToString() => IsSegment ? Device : $"{Device}:{Port}";
}

/// <summary>
/// Identifies a link by its two ends. The ends are kept in the ordinal order of their text, so the value is the same
/// whichever device reports the link.
/// </summary>
public readonly record struct Cable
{
    public Cable(LinkEnd one, LinkEnd other)
    {
        var isInOrder = string.CompareOrdinal(one.ToString(), other.ToString()) <= 0;
        From = isInOrder ? one : other;
        To = isInOrder ? other : one;
    }

    public LinkEnd From { get; }

    public LinkEnd To { get; }

    /// <summary>The name of the link, such as <c>paris:eth2--rome:eth1</c>.</summary>
    public string Name => $"{From}--{To}";

    /// <summary>The ends that are ports of devices, and not shared segments.</summary>
    public IEnumerable<LinkEnd> Ports => new[] { From, To }.Where(end => !end.IsSegment);

    /// <summary>The name of the shared segment that the link leads to, or null if it joins two devices.</summary>
    internal string? Segment
    {
        get
        {
            if (From.IsSegment)
            {
                return From.Device;
            }

            return To.IsSegment ? To.Device : null;
        }
    }

    /// <summary>Returns the end that is not at the given device.</summary>
    public LinkEnd Opposite(string device) => From.Device == device ? To : From;
}
