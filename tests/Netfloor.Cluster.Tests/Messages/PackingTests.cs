using Netfloor.Cluster.Messages;
using Netfloor.Discovery;
using Netfloor.Discovery.Reading;
using Netfloor.History.Judging;
using Netfloor.History.Observing;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Polling;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Tests.Messages;

public class PackingTests
{
    [Fact]
    public async Task Real_devices_give_the_same_links_and_polls_from_tables_that_another_instance_has_read()
    {
        var links = 0;
        foreach (
            var folder in Directory.GetDirectories(Needs.Shared("walks/networks")).Append(Needs.Shared("walks/devices"))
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
                var sent = SharedReading.After(null, reading, DateTimeOffset.UnixEpoch);
                var copy = SharedReading.Unpack(sent.Packed);
                Assert.Equal(sent.Stamp, SharedReading.After(copy, copy.Value, DateTimeOffset.MaxValue).Stamp);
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
                    Packing.Pack(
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
                    Packing.Pack(Packing.Unpack<PollOutcome>(await PollAsync(copy.Value)))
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
        var lineage = Lineage.None.With(old, ComponentId.Link(cable.Name), isCertain: true, DateTimeOffset.UnixEpoch);
        var cabling = new Cabling(
            ["a", "b"],
            [cable],
            new HashSet<string> { "old" },
            new HashSet<string>(),
            lineage,
            DateTimeOffset.UnixEpoch
        );
        var copy = Packing.Unpack<Cabling>(
            Packing.Pack(cabling with { Places = cabling.Places.Add(("b", "1"), new PortPlace(null, "7", null)) })
        );
        Assert.Equal(
            (cable, cable.Name, "7", "old"),
            (copy.Cables[0], copy.Lineage.Current(old).Name, copy.Places[("b", "1")].Card, copy.Retired.Single())
        );
    }

    [Fact]
    public void What_a_version_with_other_fields_wrote_is_refused()
    {
        Assert.Equal(new Today(1, 0), Packing.Unpack<Today>(Packing.Pack(new Today(1, 0))));
        Assert.Throws<InvalidDataException>(() => Packing.Unpack<Today>(Packing.Pack(new Earlier(1))));
        Assert.Throws<InvalidDataException>(() => Packing.Unpack<Earlier>(Packing.Pack(new Today(1, 0))));
    }

    private sealed record Earlier(int Lower);

    private sealed record Today(int Lower, int Upper);
}
