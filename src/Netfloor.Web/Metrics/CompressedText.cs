using System.Buffers.Binary;
using System.IO.Compression;

namespace Netfloor.Web.Metrics;

/// <summary>Immutable text, held as gzip. Several can be joined into one gzip stream without recompression.</summary>
/// <remarks>
/// RFC 1952 allows gzip streams ("members") to be concatenated, but some clients, such as curl, read only the first.
/// So <see cref="JoinAsGzip"/> builds a single member. Each text's DEFLATE data ends with a sync flush, which stops on
/// a byte boundary without marking the last block as final, and refers to no earlier text. Such data can be
/// concatenated. The joined member then needs only a header, an empty final block, and a trailer with the CRC-32 and
/// the length of the whole.
/// </remarks>
internal sealed class CompressedText
{
    private const int HeaderLength = 10;

    // The trailer holds the CRC-32 and then the uncompressed length, in four bytes each.
    private const int TrailerLength = 8;
    private const int TrailerLengthOffset = 4;

    // These are the magic number, the method (DEFLATE), no flags, no time, no extra flags, and an unknown system.
    private static readonly byte[] Header = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
    private static readonly byte[] EmptyFinalBlock = [0x03, 0x00];

    private readonly byte[] _member;
    private readonly ReadOnlyMemory<byte> _nonFinalBlocks;
    private readonly uint _crc;

    private CompressedText(byte[] member, int flushedLength)
    {
        var trailer = member.AsSpan(^TrailerLength);
        _member = member;
        _nonFinalBlocks = member.AsMemory(HeaderLength..flushedLength);
        _crc = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        Length = BinaryPrimitives.ReadUInt32LittleEndian(trailer[TrailerLengthOffset..]);
    }

    /// <summary>The length of the uncompressed text in bytes.</summary>
    public long Length { get; }

    /// <summary>Compresses the text that <paramref name="write"/> writes, which must not be empty.</summary>
    public static CompressedText Create(Action<Stream> write)
    {
        using var buffer = new MemoryStream();
        int flushedLength;

        // A scrape that follows a fault may wait for this, so speed matters more than size.
        using (var gzip = new GZipStream(buffer, CompressionLevel.Fastest, leaveOpen: true))
        {
            write(gzip);
            gzip.Flush();
            flushedLength = (int)buffer.Length;
        }

        return new CompressedText(buffer.ToArray(), flushedLength);
    }

    /// <summary>Returns the chunks that, in order, form one gzip member with all of the texts.</summary>
    public static List<ReadOnlyMemory<byte>> JoinAsGzip(IEnumerable<CompressedText> texts)
    {
        List<ReadOnlyMemory<byte>> chunks = [Header];
        var crc = 0u;
        var length = 0L;
        foreach (var text in texts)
        {
            chunks.Add(text._nonFinalBlocks);
            crc = Crc32Combiner.Combine(crc, text._crc, text.Length);
            length += text.Length;
        }

        var trailer = new byte[TrailerLength];
        BinaryPrimitives.WriteUInt32LittleEndian(trailer, crc);
        BinaryPrimitives.WriteUInt32LittleEndian(trailer.AsSpan(TrailerLengthOffset), (uint)length);
        chunks.Add(EmptyFinalBlock);
        chunks.Add(trailer);
        return chunks;
    }

    public async Task WriteUncompressedAsync(Stream destination, CancellationToken cancellationToken)
    {
        await using var gzip = new GZipStream(new MemoryStream(_member), CompressionMode.Decompress);
        await gzip.CopyToAsync(destination, cancellationToken);
    }
}
