using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Netfloor.Cluster.Messages;

namespace Netfloor.Cluster.Tests.Messages;

/// <summary>Pins the bytes that instances exchange, and checks that any other bytes are refused.</summary>
public class WireFormatTests
{
    private const string Link =
        """{"from_device":"a","from_port":"1","to_device":"b","to_port":"1"},"name":"l","status":"up","outages":0""";

    private static readonly byte[] Header = [.. "NFM"u8, MessageFormat.Version];

    /// <summary>
    /// If this fails, the wire format has changed. If the pinned version has been released, raise
    /// <see cref="MessageFormat.Version"/>. Then run the test with NETFLOOR_UPDATE_WIRE_FORMAT=1 to write the file.
    /// </summary>
    [Fact]
    public void Each_message_is_a_header_and_the_compressed_JSON_that_is_pinned_for_its_version()
    {
        var contents = new JsonObject();
        foreach (var (name, message) in SampleMessages.SerializeAll())
        {
            Assert.Equal(Header, message[..Header.Length]);
            using var json = new ZLibStream(new MemoryStream(message[Header.Length..]), CompressionMode.Decompress);
            contents[name] = JsonNode.Parse(json);
        }

        var actual = contents.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
        var pinnedFile = Path.Combine(
            Prerequisites.RepositoryRoot,
            $"tests/Netfloor.Cluster.Tests/Messages/format-{MessageFormat.Version}.json"
        );
        if (Environment.GetEnvironmentVariable("NETFLOOR_UPDATE_WIRE_FORMAT") == "1")
        {
            File.WriteAllText(pinnedFile, actual);
        }

        Assert.Equal(File.ReadAllText(pinnedFile), actual);
        Assert.Equal(
            typeof(MessageSerializer).GetProperties().Select(serializer => serializer.Name).Order(),
            contents.Select(content => content.Key).Order()
        );
    }

    [Fact]
    public void A_versioned_reading_is_its_version_in_big_endian_order_and_then_its_message()
    {
        var reading = SampleMessages.CreateReading();
        var versioned = VersionedReading.CreateNext(null, reading, new DateTimeOffset(0x0102, TimeSpan.Zero));

        Assert.Equal([0, 0, 0, 0, 0, 0, 1, 2, .. MessageSerializer.Reading.Serialize(reading)], versioned.Serialized);
        Assert.Equal(0x0102, VersionedReading.ReadVersion(versioned.Serialized));
    }

    [Fact]
    public void Each_kind_of_entry_keeps_its_stored_name()
    {
        var keys = Enum.GetValues<PublishedEntryKind>()
            .Where(kind => kind != PublishedEntryKind.Unknown)
            .Select(kind => new PublishedEntryKey("east", kind, "a b"))
            .ToList();

        Assert.Equal(
            "Reading a b|Watch a b|Forwarding a b|Links a b|Devices a b|State a b|Model a b|"
                + "Pair a b|Report a b|Judge a b",
            string.Join('|', keys.Select(key => key.GetStoredName()))
        );
        Assert.Equal(keys, keys.Select(key => PublishedEntryKey.FromStoredName("east", key.GetStoredName())));
        Assert.Equal(PublishedEntryKind.Unknown, PublishedEntryKey.FromStoredName("", "Forecast p").Kind);
    }

    [Fact]
    public void A_message_of_another_version_is_refused_although_its_content_would_fit()
    {
        var message = Frame($$"""[{"cable":{{Link}}}]""");
        Assert.Single(MessageSerializer.LinkStates.Deserialize(message));

        var withoutHeader = message[Header.Length..];
        AssertRefused(withoutHeader, "another version of netfloor, whose messages have no format version");

        message[Header.Length - 1] = 99;
        AssertRefused(message, "another version of netfloor, in message format 99");
    }

    [Theory]
    [InlineData(",\"outages\":0", "")]
    [InlineData("\"outages\":0", "\"outages\":0,\"flaps\":0")]
    [InlineData("\"name\":\"l\"", "\"name\":null")]
    [InlineData("\"up\"", "\"testing\"")]
    [InlineData("\"up\"", "1")]
    [InlineData("[", "[null,")]
    [InlineData("]", "")]
    public void Content_with_other_fields_or_values_is_refused(string original, string replacement) =>
        AssertRefused(Frame($$"""[{"cable":{{Link}}}]""".Replace(original, replacement)), "it is damaged");

    [Fact]
    public void A_damaged_message_is_refused_or_read_correctly()
    {
        var message = SampleMessages.SerializeAll()[nameof(MessageSerializer.PairReport)];
        for (var position = 0; position < message.Length; position++)
        {
            var flipped = message.ToArray();
            flipped[position] ^= 0x10;
            AssertNotMisread(flipped);
            AssertNotMisread(message[..position]);
        }

        void AssertNotMisread(byte[] damaged)
        {
            try
            {
                var report = MessageSerializer.PairReport.Deserialize(damaged);
                Assert.Equal(message, MessageSerializer.PairReport.Serialize(report));
            }
            catch (InvalidDataException)
            {
                // Refusing it is the usual outcome.
            }
        }
    }

    private static byte[] Frame(string json)
    {
        using var message = new MemoryStream();
        message.Write(Header);
        using (var compressor = new ZLibStream(message, CompressionLevel.Fastest))
        {
            compressor.Write(Encoding.UTF8.GetBytes(json));
        }

        return message.ToArray();
    }

    private static void AssertRefused(byte[] message, string reason)
    {
        var refusal = Assert.Throws<InvalidDataException>(() => MessageSerializer.LinkStates.Deserialize(message));
        Assert.Contains(reason, refusal.Message);
    }
}
