using System.Buffers.Binary;

namespace Netfloor.Cluster.Messages;

/// <summary>What came of one poll or one reading, on its way to the judge. With neither an outcome nor a failure, the tables were read.</summary>
/// <param name="DeviceKey">The device's.</param>
/// <param name="At">By the cluster's clock.</param>
internal sealed record PollResultMessage(string DeviceKey, DateTimeOffset At)
{
    public PollOutcome? Outcome { get; init; }

    public string? ReadFailure { get; init; }

    /// <summary>Of the reading that it gave or rests on.</summary>
    public long ReadingVersion { get; init; }

    /// <summary>That reading, unless the judge is known to have it.</summary>
    public byte[]? SerializedReading { get; init; }
}

/// <summary>A device's tables as all instances share them, so that any of them can make its next poll.</summary>
/// <param name="Value">The tables.</param>
/// <param name="Serialized">Its stamp, and then the tables.</param>
internal sealed record VersionedReading(DeviceReading Value, byte[] Serialized)
{
    /// <summary>Rises whenever the tables differ from those before.</summary>
    public long Version => ReadVersion(Serialized);

    public static long ReadVersion(byte[] packed) => BinaryPrimitives.ReadInt64BigEndian(packed);

    public static VersionedReading Deserialize(byte[] packed) =>
        new(
            MessageSerializer.Deserialize<DeviceReading>(new(packed, sizeof(long), packed.Length - sizeof(long))),
            packed
        );

    /// <summary>Keeps the stamp of the one before if it says the same.</summary>
    public static VersionedReading CreateNext(VersionedReading? before, DeviceReading reading, DateTimeOffset now)
    {
        var body = MessageSerializer.Serialize(reading);
        if (before is not null && before.Serialized.AsSpan(sizeof(long)).SequenceEqual(body))
        {
            return before with { Value = reading };
        }

        byte[] packed = [.. new byte[sizeof(long)], .. body];
        BinaryPrimitives.WriteInt64BigEndian(packed, Math.Max(now.UtcTicks, (before?.Version ?? 0) + 1));
        return new(reading, packed);
    }
}
