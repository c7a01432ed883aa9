using System.Buffers.Binary;

namespace Netfloor.Cluster.Messages;

/// <summary>
/// A reading of a device's tables, with a version number. All instances share it, so that any of them can make the
/// device's next poll.
/// </summary>
/// <param name="Value">The reading.</param>
/// <param name="Serialized">The reading's version as eight big-endian bytes, and then the reading as a message.</param>
internal sealed record VersionedReading(DeviceReading Value, byte[] Serialized)
{
    private const int VersionLength = sizeof(long);

    /// <summary>A number that rises whenever the device's tables differ from those of the previous reading.</summary>
    public long Version => BinaryPrimitives.ReadInt64BigEndian(Serialized);

    /// <summary>Gets the version of a serialized reading without the cost of deserializing it.</summary>
    /// <exception cref="InvalidDataException">The reading is in another message format.</exception>
    public static long ReadVersion(byte[] serialized)
    {
        MessageFormat.EnsureCurrentVersion(GetMessage(serialized));
        return BinaryPrimitives.ReadInt64BigEndian(serialized);
    }

    /// <exception cref="InvalidDataException">The reading is in another message format, or is damaged.</exception>
    public static VersionedReading Deserialize(byte[] serialized) =>
        new(MessageSerializer.Reading.Deserialize(GetMessage(serialized)), serialized);

    /// <summary>Gives a new reading the previous version if its content is the same, or else a higher one.</summary>
    public static VersionedReading CreateNext(VersionedReading? previous, DeviceReading reading, DateTimeOffset now)
    {
        var message = MessageSerializer.Reading.Serialize(reading);
        if (previous is not null && previous.Serialized.AsSpan(VersionLength).SequenceEqual(message))
        {
            return previous with { Value = reading };
        }

        // Taking the version from the clock orders readings that different instances made.
        var version = Math.Max(now.UtcTicks, (previous?.Version ?? 0) + 1);
        var serialized = new byte[VersionLength + message.Length];
        BinaryPrimitives.WriteInt64BigEndian(serialized, version);
        message.CopyTo(serialized, VersionLength);
        return new VersionedReading(reading, serialized);
    }

    private static ArraySegment<byte> GetMessage(byte[] serialized)
    {
        if (serialized.Length < VersionLength)
        {
            throw new InvalidDataException("it is damaged (a reading has no version)");
        }

        return new ArraySegment<byte>(serialized)[VersionLength..];
    }
}
