using Microsoft.Extensions.Time.Testing;
using Netfloor.Cluster.Messages;
using Netfloor.Discovery;
using Netfloor.Discovery.Reading;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Tracking.Specs;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Messages;

/// <summary>Checks that a value which is sent to another instance arrives whole.</summary>
public class MessageSerializerTests
{
    private const int RandomValuesPerType = 50;

    public static TheoryData<string> SerializerNames =>
        [.. typeof(MessageSerializer).GetProperties().Select(serializer => serializer.Name)];

    /// <summary>If this fails after a property was added to a domain type, map it in the type's DTO.</summary>
    [Theory]
    [MemberData(nameof(SerializerNames))]
    public void A_round_trip_keeps_every_field_of_every_type_in_a_message(string serializerName)
    {
        dynamic serializer = typeof(MessageSerializer).GetProperty(serializerName).GetValue(null);
        AssertRoundTripsKeepEverything(serializer);
    }

    [Fact]
    public void The_round_trip_check_notices_a_property_that_is_not_mapped()
    {
        var forgetful = new MessageSerializer<Extended>(
            value => BitConverter.GetBytes(value.Mapped),
            message => new Extended(BitConverter.ToInt32(message))
        );

        var failure = Assert.ThrowsAny<Exception>(() => AssertRoundTripsKeepEverything(forgetful));
        Assert.Contains(nameof(Extended.IsAddedLater), failure.Message);
    }

    [Fact]
    public async Task Real_devices_give_the_same_links_and_polls_from_tables_that_another_instance_has_read()
    {
        var folders = Directory
            .GetDirectories(Prerequisites.RequireSharedData("walks/networks"))
            .Append(Prerequisites.RequireSharedData("walks/devices"));
        var linkCount = 0;
        foreach (var folder in folders)
        {
            List<Device> originals = [];
            List<Device> copies = [];
            foreach (var file in Directory.GetFiles(folder, "*.snmprec"))
            {
                var agent = SnmpRec.Parse(File.ReadAllText(file), _ => { });
                var reading = await DeviceReader.ReadAsync(agent, default);
                var copy = SendReading(reading);
                await AssertSamePollsAsync(agent, reading, copy);
                originals.Add(new Device(Path.GetFileName(file), reading));
                copies.Add(new Device(Path.GetFileName(file), copy));
            }

            var links = DescribeLinks(originals);
            Assert.Equal(links, DescribeLinks(copies));
            linkCount += links.Length;
        }

        Assert.InRange(linkCount, 20, int.MaxValue);
    }

    [Fact]
    public void A_discovered_network_keeps_its_line_cards_and_its_earlier_names()
    {
        var oldId = ComponentId.Link("old");
        var cable = new Cable(new LinkEnd("b", "1"), new LinkEnd("a", "é\""));
        var lineage = ComponentLineage.Empty.WithReplacement(
            oldId,
            ComponentId.Link(cable.Name),
            isCertain: true,
            DateTimeOffset.UnixEpoch
        );
        var network = new DiscoveredNetwork(
            ["a", "b"],
            [cable],
            new HashSet<string> { "old" },
            new HashSet<string>(),
            lineage,
            DateTimeOffset.UnixEpoch
        );
        var locations = network.PortLocations.Add(("b", "1"), new PortHardwareLocation(null, "7", null));

        var copy = RoundTrip(MessageSerializer.DiscoveredNetwork, network with { PortLocations = locations });

        Assert.Equal(cable, copy.Cables[0]);
        Assert.Equal(cable.Name, copy.Lineage.GetCurrentId(oldId).Name);
        Assert.Equal("7", copy.PortLocations[("b", "1")].LineCard);
        Assert.Equal("old", copy.RetiredLinks.Single());
    }

    private static T RoundTrip<T>(MessageSerializer<T> serializer, T value) =>
        serializer.Deserialize(serializer.Serialize(value));

    private static void AssertRoundTripsKeepEverything<T>(MessageSerializer<T> serializer)
    {
        for (var seed = 0; seed < RandomValuesPerType; seed++)
        {
            var value = new RandomValues(seed).Create<T>();
            var sent = FieldDump.ListFields(value);
            var received = FieldDump.ListFields(RoundTrip(serializer, value));
            var lost = sent.Except(received).ToList();
            Assert.True(lost.Count == 0, $"These did not arrive:\n{string.Join('\n', lost)}");
            Assert.Equal(sent, received);
        }
    }

    /// <summary>Returns the reading as another instance receives it. That instance must see it as unchanged.</summary>
    private static DeviceReading SendReading(DeviceReading reading)
    {
        var sent = VersionedReading.CreateNext(null, reading, DateTimeOffset.UnixEpoch);
        var received = VersionedReading.Deserialize(sent.Serialized);
        var readAgain = VersionedReading.CreateNext(received, received.Value, DateTimeOffset.MaxValue);
        Assert.Equal(sent.Version, readAgain.Version);
        return received.Value;
    }

    private static async Task AssertSamePollsAsync(ISnmpClient agent, DeviceReading original, DeviceReading copy)
    {
        var watchedPorts = original
            .Neighbors.Where(neighbor => neighbor.LocalPort is not null)
            .GroupBy(neighbor => neighbor.LocalPort.Name, neighbor => neighbor.Key)
            .Select(keys => new WatchedPort(keys.Key, [.. keys], null, []))
            .ToList();
        async Task<IReadOnlyList<PollResultMessage>> PollAsync(DeviceReading reading)
        {
            var poll = await new DevicePoller(agent, new FakeTimeProvider()).PollAsync(reading, watchedPorts, default);
            var outcome = new PollOutcome(watchedPorts, poll, null, TimeSpan.Zero);
            return [new PollResultMessage("device", DateTimeOffset.UnixEpoch) { Outcome = outcome }];
        }

        var expected = await PollAsync(original);
        var received = RoundTrip(MessageSerializer.PollResults, await PollAsync(copy));
        Assert.Equal(FieldDump.ListFields(expected), FieldDump.ListFields(received));
    }

    private static string[] DescribeLinks(List<Device> devices)
    {
        var topology = TopologyBuilder.Build(devices, PortRules.Default, []);
        return
        [
            .. topology.Links.Select(link => $"{link.Cable.Name} {link.Status}"),
            .. topology.Excluded.Select(excluded => $"{excluded.Link.Cable.Name} {excluded.Reason}"),
        ];
    }

    private sealed record Extended(int Mapped)
    {
        public bool IsAddedLater { get; init; } = true;
    }
}
