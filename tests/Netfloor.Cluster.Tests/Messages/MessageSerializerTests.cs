using Netfloor.Cluster.Messages;
using Netfloor.Discovery;
using Netfloor.Discovery.Reading;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Polling;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Tests.Messages;

public class MessageSerializerTests
{
    [Fact]
    public async Task Real_devices_give_the_same_links_and_polls_from_tables_that_another_instance_has_read()
    {
        var links = 0;
        foreach (
            var folder in Directory
                .GetDirectories(Prerequisites.RequireSharedData("walks/networks"))
                .Append(Prerequisites.RequireSharedData("walks/devices"))
        )
        {
            List<Device> own = [],
                shared = [];
            foreach (
                var (name, agent) in Directory
                    .GetFiles(folder, "*.snmprec")
                    .Select(file => (Path.GetFileName(file), Snmp.SnmpRec.Parse(File.ReadAllText(file), _ => { })))
            )
            {
                var reading = await DeviceReader.ReadAsync(agent, default);
                var sent = VersionedReading.CreateNext(null, reading, DateTimeOffset.UnixEpoch);
                var copy = VersionedReading.Deserialize(sent.Serialized);
                Assert.Equal(
                    sent.Version,
                    VersionedReading.CreateNext(copy, copy.Value, DateTimeOffset.MaxValue).Version
                );
                own.Add(new(name, reading));
                shared.Add(new(name, copy.Value));

                List<WatchedPort> watched =
                [
                    .. reading
                        .Neighbors.Where(row => row.LocalPort is not null)
                        .GroupBy(
                            row => row.LocalPort.Name,
                            row => row.Key,
                            (port, keys) => new WatchedPort(port, [.. keys], null, [])
                        ),
                ];
                async Task<byte[]> PollAsync(DeviceReading tables) =>
                    MessageSerializer.Serialize(
                        new PollOutcome(
                            watched,
                            await new DevicePoller(
                                agent,
                                new Microsoft.Extensions.Time.Testing.FakeTimeProvider()
                            ).PollAsync(tables, watched, default),
                            null,
                            default
                        )
                    );
                Assert.Equal(
                    await PollAsync(reading),
                    MessageSerializer.Serialize(MessageSerializer.Deserialize<PollOutcome>(await PollAsync(copy.Value)))
                );
            }

            static string[] Cabling(List<Device> devices) =>
                TopologyBuilder.Build(devices, PortRules.Default, []) is var topology
                    ?
                    [
                        .. topology.Links.Select(link => $"{link.Cable.Name} {link.Status}"),
                        .. topology.Excluded.Select(other => $"{other.Link.Cable.Name} {other.Reason}"),
                    ]
                    : [];
            Assert.Equal(Cabling(own), Cabling(shared));
            links += Cabling(own).Length;
        }

        Assert.InRange(links, 20, int.MaxValue);
    }

    [Fact]
    public void A_cabling_keeps_its_cards_and_its_earlier_names()
    {
        var (old, cable) = (ComponentId.Link("old"), new Cable(new("b", "1"), new("a", "é\"")));
        var lineage = ComponentLineage.Empty.WithReplacement(
            old,
            ComponentId.Link(cable.Name),
            isCertain: true,
            DateTimeOffset.UnixEpoch
        );
        var cabling = new DiscoveredNetwork(
            ["a", "b"],
            [cable],
            new HashSet<string> { "old" },
            new HashSet<string>(),
            lineage,
            DateTimeOffset.UnixEpoch
        );
        var copy = MessageSerializer.Deserialize<DiscoveredNetwork>(
            MessageSerializer.Serialize(
                cabling with
                {
                    PortLocations = cabling.PortLocations.Add(("b", "1"), new PortHardwareLocation(null, "7", null)),
                }
            )
        );
        Assert.Equal(
            (cable, cable.Name, "7", "old"),
            (
                copy.Cables[0],
                copy.Lineage.GetCurrentId(old).Name,
                copy.PortLocations[("b", "1")].LineCard,
                copy.RetiredLinks.Single()
            )
        );
    }

    [Fact]
    public void What_a_version_with_other_fields_wrote_is_refused()
    {
        Assert.Equal(
            new Today(1, 0),
            MessageSerializer.Deserialize<Today>(MessageSerializer.Serialize(new Today(1, 0)))
        );
        Assert.Throws<InvalidDataException>(() =>
            MessageSerializer.Deserialize<Today>(MessageSerializer.Serialize(new Earlier(1)))
        );
        Assert.Throws<InvalidDataException>(() =>
            MessageSerializer.Deserialize<Earlier>(MessageSerializer.Serialize(new Today(1, 0)))
        );
    }

    private sealed record Earlier(int Lower);

    private sealed record Today(int Lower, int Upper);
}
