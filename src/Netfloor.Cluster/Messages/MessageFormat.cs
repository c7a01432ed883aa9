using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Netfloor.Cluster.Messages.Wire;

namespace Netfloor.Cluster.Messages;

/// <summary>The framing that every message between instances has.</summary>
/// <remarks>
/// A message is the ASCII letters "NFM", one byte with the format version, and JSON that is compressed with zlib.
/// An instance reads only its own version. Messages are short-lived, so no version is converted to another.
/// </remarks>
internal static class MessageFormat
{
    /// <summary>
    /// The version that this release reads and writes. Raise it with the first change, after a release, to the fields
    /// of a record in <see cref="Wire"/> or to their meaning.
    /// </summary>
    public const byte Version = 1;

    private const int HeaderLength = 4;

    private static ReadOnlySpan<byte> Signature => "NFM"u8;

    public static byte[] Write<TDto>(TDto content)
    {
        using var message = new MemoryStream();
        message.Write(Signature);
        message.WriteByte(Version);
        using (var json = new ZLibStream(message, CompressionLevel.Fastest, leaveOpen: true))
        {
            JsonSerializer.Serialize(json, content, GetTypeInfo<TDto>());
        }

        return message.ToArray();
    }

    /// <summary>Reads a message's content, and converts it to its domain type.</summary>
    /// <exception cref="InvalidDataException">The message has another version, or is damaged.</exception>
    public static T Read<TDto, T>(ArraySegment<byte> message, Func<TDto, T> toDomain)
    {
        EnsureCurrentVersion(message);
        var compressed = message[HeaderLength..];
        using var source = new MemoryStream(compressed.Array!, compressed.Offset, compressed.Count);
        using var json = new ZLibStream(source, CompressionMode.Decompress);
        try
        {
            var content = JsonSerializer.Deserialize(json, GetTypeInfo<TDto>())
                ?? throw new JsonException("The content is null.");
            return toDomain(content);
        }
        catch (Exception damage)
            when (damage is InvalidDataException or IOException or JsonException or FormatException or ArgumentException
            )
        {
            // The last two kinds come from domain types that reject a value, such as an IP address that is not one.
            throw new InvalidDataException($"it is damaged ({damage.Message.TrimEnd('.')})", damage);
        }
    }

    /// <exception cref="InvalidDataException">The message has no header, or has another version.</exception>
    public static void EnsureCurrentVersion(ReadOnlySpan<byte> message)
    {
        if (message.Length < HeaderLength || !message.StartsWith(Signature))
        {
            throw new InvalidDataException(
                "it was written by another version of netfloor, whose messages have no format version"
            );
        }

        var version = message[Signature.Length];
        if (version != Version)
        {
            throw new InvalidDataException(
                $"it was written by another version of netfloor, in message format {version}, "
                    + $"and this one reads format {Version}"
            );
        }
    }

    private static JsonTypeInfo<TDto> GetTypeInfo<TDto>() =>
        (JsonTypeInfo<TDto>)WireJsonContext.StrictOptions.GetTypeInfo(typeof(TDto));
}
