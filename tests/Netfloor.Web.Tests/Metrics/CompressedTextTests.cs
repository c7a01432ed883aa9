using System.IO.Compression;
using Netfloor.Web.Metrics;

namespace Netfloor.Web.Tests.Metrics;

/// <summary>Tests that separately compressed texts join into one valid gzip member.</summary>
public class CompressedTextTests
{
    private const int TrailerLength = 8;

    [Theory]
    [InlineData(1)]
    [InlineData(1, 1, 1)]
    [InlineData(255, 256, 65_535, 65_536, 3)]
    [InlineData(3_000_000, 17, 1_048_577)]
    public void Joined_texts_have_the_content_and_the_trailer_of_the_whole(params int[] lengths)
    {
        var random = new Random(1);
        var parts = lengths.Select(length => random.GetItems("netfloor_up{} 1\n"u8, length)).ToList();
        var whole = parts.SelectMany(part => part).ToArray();

        var texts = parts.Select(part => CompressedText.Create(stream => stream.Write(part)));
        var joined = CompressedText.JoinAsGzip(texts).SelectMany(chunk => chunk.ToArray()).ToArray();

        Assert.True(whole.AsSpan().SequenceEqual(Decompress(joined)));
        Assert.Equal(Compress(whole)[^TrailerLength..], joined[^TrailerLength..]);
    }

    private static byte[] Compress(byte[] bytes)
    {
        using var output = new MemoryStream();
        using (var gzip = new GZipStream(output, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return output.ToArray();
    }

    private static byte[] Decompress(byte[] bytes)
    {
        using var output = new MemoryStream();
        using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        gzip.CopyTo(output);
        return output.ToArray();
    }
}
