using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Client;

/// <summary>Tests the SNMP client against a simulated agent that misbehaves as real agents do.</summary>
public sealed class FaultyAgentTests : IDisposable
{
    private static readonly Secret Community = new("c");
    private static readonly Oid Table = Oid.Parse("1.3.6.1.4.1.99.1");
    private static readonly Oid[] Columns = [Table.Append(1), Table.Append(2), Table.Append(3)];

    // Each value is the number of its row. The last column is sparse, and the view ends with it.
    private static readonly MibView View = new(
        from column in Columns
        from row in Enumerable.Range(1, 40)
        where column != Columns[2] || row % 7 == 0
        select new VarBind(column.Append((uint)row), SnmpValue.Of(row))
    );

    private readonly SnmpAgent _agent = new(Community, () => View, TimeProvider.System);
    private readonly Random _random = new(1);
    private byte[] _previousReply = [];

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
        _agent.EncodeReplies = (request, reply) => EncodeFaultyReplies(fault, request, reply);
        var causesTimeouts = fault.StartsWith("ignores") || fault.StartsWith("loses");
        var timeout = TimeSpan.FromMilliseconds(causesTimeouts ? 100 : 5000);
        var client = CreateClient(new SnmpLimits { Timeout = timeout, Retries = 10 });

        var walkedColumns = await client.WalkAsync(Columns, default);
        Assert.Equal(SnmpRec.Format(View), SnmpRec.Format(new MibView(walkedColumns.SelectMany(column => column))));

        var values = await client.GetAsync([.. View.Entries.Select(entry => entry.Oid)], default);
        Assert.Equal(View.Entries.Select(entry => entry.Value.Number), values.Select(value => value.Number));

        var oids = View.Entries.Select(entry => entry.Oid).ToList();
        var successors = await client.GetNextAsync(oids, default);
        Assert.Equal([.. oids.Skip(1), oids[^1]], successors.Select(successor => successor.Oid));
        Assert.Equal(SnmpType.EndOfMibView, successors[^1].Value.Type);
    }

    [Fact]
    public async Task GETNEXT_in_version_1_marks_the_end_of_the_view_and_still_answers_the_other_OIDs()
    {
        var credentials = new CommunityCredentials(SnmpVersion.V1, Community);
        var client = new SnmpClient(new SnmpTarget(_agent.Address, credentials, new SnmpLimits()), TimeProvider.System);
        var recorder = new RecordingClient(client);

        var successors = await recorder.GetNextAsync([Table.Append(9), Columns[1]], default);

        Assert.Equal(SnmpType.EndOfMibView, successors[0].Value.Type);
        Assert.Equal(Columns[1].Append(1), successors[1].Oid);
        Assert.Equal(Columns[1].Append(1), Assert.Single(recorder.Recording.Entries).Oid);
    }

    [Fact]
    public async Task A_reply_that_comes_after_the_timeout_counts_for_the_retry()
    {
        // Every reply is later than the timeout, so the GET can succeed only with the reply to an earlier attempt.
        _agent.Delay = TimeSpan.FromMilliseconds(350);
        var client = CreateClient(new SnmpLimits { Timeout = TimeSpan.FromMilliseconds(100), Retries = 200 });

        var values = await client.GetAsync([Columns[0].Append(1)], default);

        Assert.Equal(1, values[0].Number);
    }

    [Theory]
    [InlineData("cycles", false, "do not increase")]
    [InlineData("cycles", true, "loop")]
    [InlineData("steps back out of the table", false, "do not increase")]
    [InlineData("never ends", false, "cap of 500 rows")]
    [InlineData("is slow and never ends", false, "deadline")]
    [InlineData("cuts its datagrams short", false, "no answer")]
    public async Task A_walk_fails_with_the_cause_on_an_agent_that(
        string fault,
        bool allowsNonIncreasingOids,
        string cause
    )
    {
        var isSlow = fault == "is slow and never ends";
        var truncatesDatagrams = fault == "cuts its datagrams short";
        var replyCount = 0u;
        _agent.Delay = TimeSpan.FromMilliseconds(isSlow ? 50 : 0);
        _agent.EncodeReplies = (_, reply) =>
        {
            if (truncatesDatagrams)
            {
                return [reply.Encode()[..^3]];
            }

            replyCount++;
            var oid = fault switch
            {
                "cycles" => Columns[0].Append(((replyCount - 1) % 5) + 1),
                "steps back out of the table" when replyCount > 4 => Oid.Parse("1.3.6"),
                _ => Columns[0].Append(replyCount),
            };
            return [EncodeWithValues(reply, [new VarBind(oid, SnmpValue.Of(1))])];
        };
        var client = CreateClient(
            new SnmpLimits
            {
                Timeout = TimeSpan.FromSeconds(truncatesDatagrams ? 0.05 : 20),
                MaxRows = 500,
                WalkDeadline = TimeSpan.FromSeconds(isSlow ? 0.3 : 120),
                AllowNonIncreasingOids = allowsNonIncreasingOids,
            }
        );

        var failure = await Assert.ThrowsAsync<SnmpException>(() => client.WalkAsync([Columns[0]], default));

        Assert.Contains(cause, failure.Message);
    }

    [Fact]
    public async Task Version_1_reads_past_missing_values_and_to_the_end_of_the_view()
    {
        var client = CreateClient(new SnmpLimits { Timeout = TimeSpan.FromSeconds(20) }, SnmpVersion.V1);

        var values = await client.GetAsync([Columns[0].Append(1), Columns[2].Append(1), Columns[2].Append(7)], default);
        Assert.Equal([1, null, 7], values.Select(value => value.Number));

        var walkedColumns = await client.WalkAsync(Columns, default);
        Assert.Equal([40, 40, 5], walkedColumns.Select(column => column.Count));
    }

    private static byte[] EncodeWithValues(
        CommunityMessage reply,
        IEnumerable<VarBind> varBinds,
        PduError error = PduError.None
    )
    {
        var pdu = reply.Pdu with { VarBinds = [.. varBinds], Error = error };
        return (reply with { Pdu = pdu }).Encode();
    }

    private static byte[] EncodeWithWrongValues(CommunityMessage reply) =>
        EncodeWithValues(reply, reply.Pdu.VarBinds.Select(varBind => varBind with { Value = SnmpValue.Of(-1) }));

    private byte[][] EncodeFaultyReplies(string fault, CommunityMessage request, CommunityMessage reply)
    {
        var previousReply = _previousReply;
        var correctReply = reply.Encode();
        _previousReply = correctReply;
        var valueCount = reply.Pdu.VarBinds.Count;
        return fault switch
        {
            "stops within a row" => [EncodeWithValues(reply, reply.Pdu.VarBinds.Take(7))],
            "says tooBig" when valueCount > 5 => [EncodeWithValues(reply, varBinds: [], PduError.TooBig)],
            "answers large requests with nothing" when valueCount > 5 => [EncodeWithValues(reply, varBinds: [])],
            "ignores large requests" when valueCount > 12 => [],
            "ignores GETBULK" when request.Pdu.Type == PduType.GetBulk => [],
            "sends each reply again before the next" => [previousReply, correctReply],
            "sends rubbish, and replies with another community or version, first" =>
            [
                [0x30, 0x84, 0xFF],
                EncodeWithWrongValues(reply with { Community = [1] }),
                EncodeWithWrongValues(reply with { Version = SnmpVersion.V1 }),
                correctReply,
            ],
            "loses a fifth of all packets each way" when _random.Next(5) == 0 || _random.Next(5) == 0 => [],
            _ => [correctReply],
        };
    }

    private SnmpClient CreateClient(SnmpLimits limits, SnmpVersion version = SnmpVersion.V2c) =>
        new(new SnmpTarget(_agent.Address, new CommunityCredentials(version, Community), limits), TimeProvider.System);
}
