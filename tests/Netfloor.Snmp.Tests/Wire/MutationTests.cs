using System.Net;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Traps;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Wire;

/// <summary>Fuzzes the trap decoder and the device reader with random mutations of valid input.</summary>
/// <remarks>
/// The random seeds are fixed. For a longer run, NETFLOOR_MUTATION_SCALE multiplies the number of cases.
/// </remarks>
public class MutationTests
{
    private const string Version1LinkDownTrapHex = "301e020100040163a41606032b060140047f0000010201020201004301013000";

    private static readonly int Scale = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_MUTATION_SCALE") ?? "1");
    private static readonly byte[] EngineId = [0x80, 0, 0, 0, 5, 1, 2, 3];
    private static readonly IPEndPoint Sender = new(IPAddress.Loopback, port: 1);

    /// <summary>Bytes that have a special meaning in BER, as tags, lengths or limits.</summary>
    private static readonly byte[] SpecialBytes = [0, 1, 0x30, 0x7F, 0x80, 0x81, 0x84, 0xA4, 0xA6, 0xFF];

    private static readonly UserCredentials[] AuthenticatedUsers =
    [
        new(
            "aes",
            new Authentication(AuthProtocol.SHA224, new Secret("auth-secret")),
            new Privacy(PrivProtocol.AES192, new Secret("priv-secret"))
        ),
        new("signed", new Authentication(AuthProtocol.MD5, new Secret("auth-secret"))),
    ];

    private static readonly UserCredentials[] Users = [new("open"), .. AuthenticatedUsers];

    private static readonly SnmpValue[] UnusualValues =
    [
        SnmpValue.Unreadable,
        SnmpValue.Of(-1),
        SnmpValue.Of(long.MaxValue),
        SnmpValue.Of(""),
        SnmpValue.Of("."),
        SnmpValue.Of("()"),
        SnmpValue.Of([0xED, 0xA0, 0x80, 0xFF]),
        SnmpValue.Of("\uFFFE\u0000x"),
        SnmpValue.Of(new byte[70_000]),
    ];

    [Fact]
    public void No_datagram_makes_the_trap_processor_throw_or_allocate_without_bound()
    {
        var random = new Random(1);
        var validDatagrams = CreateValidDatagrams().ToArray();
        Credentials[] credentials = [new CommunityCredentials(SnmpVersion.V2c, new Secret("c")), .. Users];
        var processor = new TrapProcessor(credentials, EngineId, boots: 1, new FakeTimeProvider());
        Assert.All(validDatagrams, datagram => Assert.False(processor.Process(datagram, Sender).IsRefused));

        var accepted = 0;
        var refused = 0;
        for (var i = 0; i < 30_000 * Scale; i++)
        {
            var datagram = MutateBytes(validDatagrams[i % validDatagrams.Length], random);
            var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            var result = processor.Process(datagram, Sender);
            var allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
            Assert.InRange(allocated, 0, 1_000_000 + (200 * datagram.Length));
            if (result.Notification is not null)
            {
                accepted++;
            }

            if (result.IsRefused)
            {
                refused++;
            }
        }

        // Both outcomes must be common, to show that the mutations reach the inner layers.
        Assert.InRange(Math.Min(accepted, refused), 500, int.MaxValue);
    }

    [Fact]
    public void A_signed_message_with_any_byte_changed_is_not_accepted()
    {
        var processor = new TrapProcessor(AuthenticatedUsers, EngineId, boots: 1, TimeProvider.System);
        var signedTrap = CreateValidDatagrams().Last();
        for (var position = 0; position < signedTrap.Length; position++)
        {
            byte[] changed = [.. signedTrap];
            changed[position] ^= 1;
            Assert.Null(processor.Process(changed, Sender).Notification);
        }
    }

    [Fact]
    public async Task No_content_of_one_device_breaks_its_reading_or_affects_the_links_between_others()
    {
        var random = new Random(2);
        Device[] otherDevices =
        [
            await new FakeDevice("a").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "b", "p1").ReadAsync(),
            await new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", "p1").ReadAsync(),
        ];
        var validEntries = new FakeDevice("c")
            .AddPort("p1")
            .AddPort("Po1", type: 161)
            .AddLagMember("p1", "Po1")
            .AddLldpNeighbor("p1", "a", "p2")
            .AddCdpNeighbor("p1", "a", "p2")
            .View.Entries.ToList();
        for (var i = 0; i < 1500 * Scale; i++)
        {
            var view = new MibView(validEntries.Select(entry => MutateEntry(entry, random)));
            var mutatedDevice = new Device("c", await DeviceReader.ReadAsync(view, default));
            var topology = TopologyBuilder.Build([.. otherDevices, mutatedDevice], PortRules.Default, known: []);
            Assert.Contains(topology.Links, link => link.Cable.Name == "a:p1--b:p1");
        }
    }

    /// <summary>Returns a v1 trap, and an inform and a trap in v2c and for each v3 user.</summary>
    private static IEnumerable<byte[]> CreateValidDatagrams()
    {
        yield return Convert.FromHexString(Version1LinkDownTrapHex);

        VarBind[] varBinds =
        [
            new(TrapOids.SnmpTrapOid, SnmpValue.Of(Oid.Parse("1.3.6.1.6.3.1.1.5.3"))),
            new(Oid.Parse("1.3.1"), SnmpValue.Of(7, SnmpType.Counter64)),
            new(Oid.Parse("1.3.2"), SnmpValue.Of("text")),
        ];
        Pdu[] pdus = [new(PduType.Inform, Id: 1, varBinds), new(PduType.Trap, Id: 2, varBinds)];
        foreach (var pdu in pdus)
        {
            yield return new CommunityMessage(SnmpVersion.V2c, "c"u8.ToArray(), pdu).Encode();
            foreach (var user in Users)
            {
                var header = new UsmMessage(
                    Id: 9,
                    UsmMessage.GetSecurityLevel(user),
                    IsReportable: pdu.Type == PduType.Inform,
                    new EngineClock(EngineId, Boots: 1, Time: 0),
                    Encoding.UTF8.GetBytes(user.User)
                );
                yield return header.Encode(new ScopedPdu(EngineId, Context: [], pdu), new UsmKeys(user, EngineId));
            }
        }
    }

    /// <summary>Changes the value or the OID of about two entries in five.</summary>
    private static VarBind MutateEntry(VarBind entry, Random random) =>
        random.Next(12) switch
        {
            0 => entry with { Value = UnusualValues[random.Next(UnusualValues.Length)] },
            1 => entry with { Value = SnmpValue.Of(MutateBytes([.. entry.Value.Bytes, 0], random)) },
            2 => entry with { Oid = new Oid(entry.Oid.Arcs[..^random.Next(1, 4)]) },
            3 => entry with { Oid = entry.Oid.Append((uint)random.NextInt64(1L << 32)) },
            4 => entry with { Oid = new Oid([.. entry.Oid.Arcs[..^1], random.Next(2) == 0 ? 0 : uint.MaxValue]) },
            _ => entry,
        };

    /// <summary>Returns a copy with one to three random edits.</summary>
    private static byte[] MutateBytes(byte[] original, Random random)
    {
        var bytes = original.ToList();
        var editCount = random.Next(1, 4);
        for (var edit = 0; edit < editCount && bytes.Count > 0; edit++)
        {
            ApplyRandomEdit(bytes, random);
        }

        return [.. bytes];
    }

    private static void ApplyRandomEdit(List<byte> bytes, Random random)
    {
        var position = random.Next(bytes.Count);
        var maxLength = bytes.Count - position;
        switch (random.Next(8))
        {
            case 0:
                bytes.RemoveRange(position, random.Next(maxLength + 1));
                break;
            case 1:
                bytes.InsertRange(position, bytes.GetRange(position, random.Next(maxLength + 1)));
                break;
            case 2:
                // Each pair opens a sequence of indefinite length, to test for unbounded recursion.
                var openings = Enumerable.Repeat<byte[]>([0x30, 0x80], random.Next(4000));
                bytes.InsertRange(position, openings.SelectMany(opening => opening));
                break;
            case 3 or 4:
                bytes[position] = SpecialBytes[random.Next(SpecialBytes.Length)];
                break;
            default:
                bytes[position] ^= (byte)(1 << random.Next(8));
                break;
        }
    }
}
