using System.Buffers.Binary;

namespace Netfloor.Cluster.Messages;

/// <summary>What came of one poll or one reading, on its way to the judge. With neither an outcome nor a failure, the tables were read.</summary>
/// <param name="Key">The device's.</param>
/// <param name="At">By the cluster's clock.</param>
internal sealed record Sighting(string Key, DateTimeOffset At)
{
    public PollOutcome? Outcome { get; init; }

    public string? ReadFailure { get; init; }

    /// <summary>Of the reading that it gave or rests on.</summary>
    public long Stamp { get; init; }

    /// <summary>That reading, unless the judge is known to have it.</summary>
    public byte[]? Reading { get; init; }
}

/// <summary>A device's tables as all instances share them, so that any of them can make its next poll.</summary>
/// <param name="Value">The tables.</param>
/// <param name="Packed">Its stamp, and then the tables.</param>
internal sealed record SharedReading(DeviceReading Value, byte[] Packed)
{
    /// <summary>Rises whenever the tables differ from those before.</summary>
    public long Stamp => StampOf(Packed);

    public static long StampOf(byte[] packed) => BinaryPrimitives.ReadInt64BigEndian(packed);

    public static SharedReading Unpack(byte[] packed) =>
        new(Packing.Unpack<DeviceReading>(new(packed, sizeof(long), packed.Length - sizeof(long))), packed);

    /// <summary>Keeps the stamp of the one before if it says the same.</summary>
    public static SharedReading After(SharedReading? before, DeviceReading reading, DateTimeOffset now)
    {
        var body = Packing.Pack(reading);
        if (before is not null && before.Packed.AsSpan(sizeof(long)).SequenceEqual(body))
        {
            return before with { Value = reading };
        }

        byte[] packed = [.. new byte[sizeof(long)], .. body];
        BinaryPrimitives.WriteInt64BigEndian(packed, Math.Max(now.UtcTicks, (before?.Stamp ?? 0) + 1));
        return new(reading, packed);
    }
}
