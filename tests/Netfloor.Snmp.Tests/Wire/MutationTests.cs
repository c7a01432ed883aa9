using System.Net;
using Netfloor.Discovery;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Traps;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Wire;

/// <summary>Seeded. NETFLOOR_MUTATION_SCALE multiplies the number of cases, for a long run.</summary>
public class MutationTests
{
    private static readonly int Scale = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_MUTATION_SCALE") ?? "1");
    private static readonly byte[] Engine = [0x80, 0, 0, 0, 5, 1, 2, 3];
    private static readonly byte[] Telling = [0, 1, 0x30, 0x7F, 0x80, 0x81, 0x84, 0xA4, 0xA6, 0xFF];

    private static readonly UserCredentials[] Users =
    [
        new("open"),
        new(
            "aes",
            new(AuthProtocol.SHA224, new Secret("auth-secret")),
            new(PrivProtocol.AES192, new Secret("priv-secret"))
        ),
        new("signed", new(AuthProtocol.MD5, new Secret("auth-secret"))),
    ];

    [Fact]
    public void No_datagram_breaks_the_decoder_or_the_trap_gate_or_makes_them_allocate_without_bound()
    {
        var (random, seeds, from) = (new Random(1), Seeds().ToArray(), new IPEndPoint(IPAddress.Loopback, 1));
        var gate = new TrapProcessor(
            [new CommunityCredentials(SnmpVersion.V2c, new Secret("c")), .. Users],
            Engine,
            boots: 1,
            new Microsoft.Extensions.Time.Testing.FakeTimeProvider()
        );
        Assert.All(seeds, seed => Assert.False(gate.Process(seed, from).IsRefused));
        var (accepted, refused) = (0, 0);
        for (var i = 0; i < 30_000 * Scale; i++)
        {
            var datagram = Mutated(seeds[i % seeds.Length], random);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var verdict = gate.Process(datagram, from);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000 + (200 * datagram.Length));
            (accepted, refused) = (
                accepted + (verdict.Notification is null ? 0 : 1),
                refused + (verdict.IsRefused ? 1 : 0)
            );
        }

        // Both outcomes are common, so the mutations do reach the inner layers.
        Assert.InRange(Math.Min(accepted, refused), 500, int.MaxValue);
    }

    [Fact]
    public void No_changed_byte_of_a_signed_message_is_accepted()
    {
        var gate = new TrapProcessor(Users[1..], Engine, boots: 1, TimeProvider.System);
        var signed = Seeds().Last();
        Assert.All(Enumerable.Range(0, signed.Length), position =>
            Assert.Null(
                gate.Process(
                    [.. signed[..position], (byte)(signed[position] ^ 1), .. signed[(position + 1)..]],
                    new IPEndPoint(IPAddress.Loopback, 1)
                ).Notification
            )
        );
    }

    [Fact]
    public async Task No_content_of_one_device_breaks_its_reading_or_touches_the_links_between_others()
    {
        var random = new Random(2);
        Device[] others =
        [
            await new FakeDevice("a").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "b", "p1").ReadAsync(),
            await new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", "p1").ReadAsync(),
        ];
        var sound = new FakeDevice("c")
            .AddPort("p1")
            .AddPort("Po1", type: 161)
            .AddLagMember("p1", "Po1")
            .AddLldpNeighbor("p1", "a", "p2")
            .AddCdpNeighbor("p1", "a", "p2")
            .View.Entries.ToList();
        SnmpValue[] odd =
        [
            default,
            SnmpValue.Of(-1),
            SnmpValue.Of(long.MaxValue),
            SnmpValue.Of(""),
            SnmpValue.Of("."),
            SnmpValue.Of("()"),
            SnmpValue.Of([0xED, 0xA0, 0x80, 0xFF]),
            SnmpValue.Of("\uFFFE\u0000x"),
            SnmpValue.Of(new byte[70_000]),
        ];
        for (var i = 0; i < 1500 * Scale; i++)
        {
            var view = new MibView(
                sound.Select(entry =>
                    random.Next(12) switch
                    {
                        0 => entry with { Value = odd[random.Next(odd.Length)] },
                        1 => entry with { Value = SnmpValue.Of(Mutated([.. entry.Value.Bytes, 0], random)) },
                        2 => entry with { Oid = new Oid(entry.Oid.Arcs[..^random.Next(1, 4)]) },
                        3 => entry with { Oid = entry.Oid.Append((uint)random.NextInt64(1L << 32)) },
                        4 => entry with
                        {
                            Oid = new Oid([.. entry.Oid.Arcs[..^1], random.Next(2) == 0 ? 0 : uint.MaxValue]),
                        },
                        _ => entry,
                    }
                )
            );
            var topology = TopologyBuilder.Build(
                [.. others, new Device("c", await DeviceReader.ReadAsync(view, default))],
                PortRules.Default,
                []
            );
            Assert.Contains(topology.Links, link => link.Cable.Name == "a:p1--b:p1");
        }
    }

    private static IEnumerable<byte[]> Seeds()
    {
        VarBind[] bindings =
        [
            new(TrapOids.SnmpTrapOid, SnmpValue.Of(Oid.Parse("1.3.6.1.6.3.1.1.5.3"))),
            new(Oid.Parse("1.3.1"), SnmpValue.Of(7, SnmpType.Counter64)),
            new(Oid.Parse("1.3.2"), SnmpValue.Of("text")),
        ];
        yield return Convert.FromHexString("301e020100040163a41606032b060140047f0000010201020201004301013000");
        foreach (var pdu in new[] { new Pdu(PduType.Inform, 1, bindings), new Pdu(PduType.Trap, 2, bindings) })
        {
            yield return new CommunityMessage(SnmpVersion.V2c, "c"u8.ToArray(), pdu).Encode();
            foreach (var user in Users)
            {
                yield return new UsmMessage(
                    9,
                    UsmMessage.GetSecurityLevel(user),
                    pdu.Type == PduType.Inform,
                    new EngineClock(Engine, 1, 0),
                    System.Text.Encoding.UTF8.GetBytes(user.User)
                ).Encode(new ScopedPdu(Engine, [], pdu), new UsmKeys(user, Engine));
            }
        }
    }

    private static byte[] Mutated(byte[] seed, Random random)
    {
        var bytes = seed.ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            Action edit = random.Next(8) switch
            {
                0 => () => bytes.RemoveRange(at, random.Next(bytes.Count - at + 1)),
                1 => () => bytes.InsertRange(at, bytes.GetRange(at, random.Next(bytes.Count - at + 1))),
                2 => () =>
                    bytes.InsertRange(
                        at,
                        Enumerable.Repeat<byte[]>([0x30, 0x80], random.Next(4000)).SelectMany(pair => pair)
                    ),
                3 or 4 => () => bytes[at] = Telling[random.Next(Telling.Length)],
                _ => () => bytes[at] ^= (byte)(1 << random.Next(8)),
            };
            edit();
        }

        return [.. bytes];
    }
}
