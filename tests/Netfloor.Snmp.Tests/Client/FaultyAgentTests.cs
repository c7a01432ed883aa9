using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Client;

public sealed class FaultyAgentTests : IDisposable
{
    private static readonly Oid Table = Oid.Parse("1.3.6.1.4.1.99.1");
    private static readonly Oid[] Columns = [Table.Append(1), Table.Append(2), Table.Append(3)];

    // The last column is sparse, and the view ends with it.
    private static readonly MibView View = new(
        from column in Columns
        from row in Enumerable.Range(1, 40)
        where column != Columns[2] || row % 7 == 0
        select new VarBind(column.Append((uint)row), SnmpValue.Of(row))
    );

    private readonly SnmpAgent _agent = new(new Secret("c"), () => View, TimeProvider.System);

    public void Dispose() => _agent.Dispose();

    [Theory]
    [InlineData("stops within a row")]
    [InlineData("says tooBig")]
    [InlineData("answers large requests with nothing")]
    [InlineData("ignores large requests")]
    [InlineData("ignores GETBULK")]
    [InlineData("sends each reply again before the next")]
    [InlineData("sends rubbish, and replies with another community or version, first")]
    [InlineData("loses a fifth of all packets each way")]
    public async Task The_whole_table_is_read_from_an_agent_that(string fault)
    {
        var (random, previous) = (new Random(1), Array.Empty<byte>());
        static byte[] With(CommunityMessage reply, Func<Pdu, Pdu> change) =>
            (reply with { Pdu = change(reply.Pdu) }).Encode();
        _agent.EncodeReplies = (request, reply) =>
            fault switch
            {
                "stops within a row" => [With(reply, pdu => pdu with { VarBinds = [.. pdu.VarBinds.Take(7)] })],
                "says tooBig" when reply.Pdu.VarBinds.Count > 5 =>
                [
                    With(reply, pdu => pdu with { Error = PduError.TooBig, VarBinds = [] }),
                ],
                "answers large requests with nothing" when reply.Pdu.VarBinds.Count > 5 =>
                [
                    With(reply, pdu => pdu with { VarBinds = [] }),
                ],
                "ignores large requests" when reply.Pdu.VarBinds.Count > 12 => [],
                "ignores GETBULK" when request.Pdu.Type == PduType.GetBulk => [],
                "sends each reply again before the next" => [previous, previous = reply.Encode()],
                "sends rubbish, and replies with another community or version, first" =>
                [
                    [0x30, 0x84, 0xFF],
                    With(reply with { Community = [1] }, Spoilt),
                    With(reply with { Version = SnmpVersion.V1 }, Spoilt),
                    reply.Encode(),
                ],
                "loses a fifth of all packets each way" when random.Next(5) == 0 || random.Next(5) == 0 => [],
                _ => [reply.Encode()],
            };
        var client = Client(
            new SnmpLimits
            {
                Timeout = TimeSpan.FromMilliseconds(
                    fault.StartsWith("ignores") || fault.StartsWith("loses") ? 100 : 5000
                ),
                Retries = 10,
            }
        );
        Assert.Equal(
            SnmpRec.Format(View),
            SnmpRec.Format(new MibView((await client.WalkAsync(Columns, default)).SelectMany(column => column)))
        );
        Assert.Equal(
            View.Entries.Select(entry => entry.Value.Number),
            (await client.GetAsync([.. View.Entries.Select(entry => entry.Oid)], default)).Select(value => value.Number)
        );

        static Pdu Spoilt(Pdu pdu) =>
            pdu with
            {
                VarBinds = [.. pdu.VarBinds.Select(binding => binding with { Value = SnmpValue.Of(-1) })],
            };
    }

    [Fact]
    public async Task A_reply_that_comes_after_the_timeout_counts_for_the_retry()
    {
        _agent.Delay = TimeSpan.FromMilliseconds(350);
        Assert.Equal(
            1,
            (
                await Client(new SnmpLimits { Timeout = TimeSpan.FromMilliseconds(100), Retries = 200 })
                    .GetAsync([Columns[0].Append(1)], default)
            )[0].Number
        );
    }

    [Theory]
    [InlineData("cycles", false, "do not increase")]
    [InlineData("cycles", true, "loop")]
    [InlineData("steps back out of the table", false, "do not increase")]
    [InlineData("never ends", false, "cap of 500 rows")]
    [InlineData("crawls", false, "deadline")]
    [InlineData("cuts its datagrams short", false, "no answer")]
    public async Task A_walk_fails_whole_on_an_agent_that(string fault, bool lenient, string cause)
    {
        var next = 0u;
        Oid Next() =>
            fault switch
            {
                "cycles" => Columns[0].Append((next++ % 5) + 1),
                "steps back out of the table" when next > 3 => Oid.Parse("1.3.6"),
                _ => Columns[0].Append(++next),
            };
        _agent.Delay = TimeSpan.FromMilliseconds(fault == "crawls" ? 50 : 0);
        _agent.EncodeReplies = (_, reply) =>
            fault == "cuts its datagrams short"
                ? [reply.Encode()[..^3]]
                :
                [
                    (
                        reply with
                        {
                            Pdu = reply.Pdu with { VarBinds = [new VarBind(Next(), SnmpValue.Of(1))] },
                        }
                    ).Encode(),
                ];
        var limits = new SnmpLimits
        {
            Timeout = TimeSpan.FromSeconds(cause == "no answer" ? 0.05 : 20),
            MaxRows = 500,
            WalkDeadline = TimeSpan.FromSeconds(fault == "crawls" ? 0.3 : 120),
            AllowNonIncreasingOids = lenient,
        };
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<SnmpException>(() => Client(limits).WalkAsync([Columns[0]], default))).Message
        );
    }

    [Fact]
    public async Task Version_1_reads_past_missing_values_and_to_the_end_of_the_view()
    {
        var client = Client(new SnmpLimits { Timeout = TimeSpan.FromSeconds(20) }, SnmpVersion.V1);
        Assert.Equal(
            [1, null, 7],
            (await client.GetAsync([Columns[0].Append(1), Columns[2].Append(1), Columns[2].Append(7)], default)).Select(
                value => value.Number
            )
        );
        Assert.Equal([40, 40, 5], (await client.WalkAsync(Columns, default)).Select(column => column.Count));
    }

    private SnmpClient Client(SnmpLimits limits, SnmpVersion version = SnmpVersion.V2c) =>
        new(
            new SnmpTarget(_agent.Address, new CommunityCredentials(version, new Secret("c")), limits),
            TimeProvider.System
        );
}
