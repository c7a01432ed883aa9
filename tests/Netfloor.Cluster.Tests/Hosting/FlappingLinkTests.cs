using System.Threading.Channels;
using Netfloor.Demo;
using Netfloor.History;
using Netfloor.Monitoring.Settings;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Tests the rule and the request log by which <see cref="RandomFaults"/> excuses a cut.</summary>
public class FlappingLinkTests
{
    /// <summary>The link is cut from 10 to 12 s, and again from 15 to 18 s.</summary>
    [Theory]
    [InlineData(true, 9, 16)]
    [InlineData(false, 9, 11, 16)]
    [InlineData(false, 9, 13, 16)]
    [InlineData(false, 9, 19)]
    [InlineData(false, 9)]
    public void A_cut_is_undetectable_only_if_the_next_answer_falls_in_a_later_cut(
        bool isUndetectable,
        params int[] answerSeconds
    )
    {
        static LinkCut CreateCut(int start, int end) =>
            new(new Period(At(start), At(end)), new Period(At(start), At(end)));
        LinkCut[] cuts = [CreateCut(10, 12), CreateCut(15, 18)];

        Assert.Equal(isUndetectable, FlappingLink.IsUndetectable(cuts[0], cuts, answerSeconds.Select(At)));
        Assert.False(FlappingLink.IsUndetectable(cuts[1], cuts, answerSeconds.Select(At)));
    }

    [Fact]
    public async Task A_simulated_router_logs_when_it_was_asked_and_whether_it_answered()
    {
        using var network = new SimulatedNetwork(TimeProvider.System);
        var router = network["a"];
        var requests = Channel.CreateUnbounded<SimulatedRequest>();
        router.RequestReceived += request => requests.Writer.TryWrite(request);
        var client = CreateClient(network);
        router.BuildMib();
        Assert.Equal(0, requests.Reader.Count);

        var before = DateTimeOffset.UtcNow;
        await client.GetAsync([SimulatedMib.SysUpTime], default);
        var answered = await requests.Reader.ReadAsync();
        Assert.True(answered.IsAnswered);
        Assert.InRange(answered.At, before, DateTimeOffset.UtcNow);

        network.Change(() => router.IsSilent = true);
        using var giveUp = new CancellationTokenSource();
        var unansweredGet = client.GetAsync([SimulatedMib.SysUpTime], giveUp.Token);
        var unanswered = await requests.Reader.ReadAsync();
        Assert.False(unanswered.IsAnswered);
        await giveUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => unansweredGet);
    }

    private static DateTimeOffset At(int seconds) => DateTimeOffset.UnixEpoch.AddSeconds(seconds);

    private static SnmpClient CreateClient(SimulatedNetwork network)
    {
        using var scratch = new ScratchFolder();
        var file = scratch.Write("netfloor.yaml", network.DeviceConfig + "snmp: {timeout: 30s, retries: 0}");
        var config = ConfigReader.Read(file, TimeProvider.System);
        return new SnmpClient(config.Devices[0].Target, TimeProvider.System);
    }
}
