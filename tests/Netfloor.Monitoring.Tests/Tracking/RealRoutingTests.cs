using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Compares the live bound with pings between loopbacks, on a ring of four real FRR routers.</summary>
/// <remarks>The link from r4 to r1 passes no LLDP, so only the routing protocol can reveal it.</remarks>
public class RealRoutingTests
{
    private const int RouterCount = 4;
    private const int TimeoutSeconds = 90;
    private const string LinkWithoutLldp = "r1:to4--r4:to1";

    // These are nftables matches for the frames to drop.
    private const string Lldp = "ether type 0x88cc";
    private const string AllButLldp = "ether type != 0x88cc";
    private const string AllFrames = "meta length > 0";

    // Each way round the ring from r1 to r3 has two links of 99%.
    private const double OnePathAvailability = 0.99 * 0.99;
    private const double TwoPathAvailability = 1 - ((1 - OnePathAvailability) * (1 - OnePathAvailability));

    private static readonly (int A, int B, string Suffix)[] Ring = [(1, 2, ""), (2, 3, ""), (3, 4, ""), (1, 4, "")];
    private static readonly List<string> LinkNames = LabNetfloor.GetLinkNames(Ring);

    [Theory]
    [InlineData("ospf")]
    [InlineData("isis")]
    [InlineData("bgp")]
    public async Task The_live_bound_is_0_while_routing_fails_behind_ports_that_stay_up(string protocol)
    {
        await using var lab = new NamespaceLab();
        var frr = new Frr(lab, protocol, Ring);
        await lab.BuildAsync(RouterCount, Ring, beforeAgents: () =>
            Task.WhenAll(frr.DropAsync(1, "to4", Lldp), frr.DropAsync(4, "to1", Lldp))
        );
        await Task.WhenAll(Enumerable.Range(1, RouterCount).Select(frr.StartAsync));
        var netfloor = new LabNetfloor(lab);
        netfloor.WriteConfig(
            RouterCount,
            LinkNames,
            linkAvailability: "99%",
            schedule: "{poll: 1s, discovery: 1h, analysis: 1h}",
            pair: "{name: p, from: r1, to: r3}"
        );
        await Eventually.Passes(
            async () => AssertLinksAndProtocols(await netfloor.DiscoverAsync(), protocol),
            TimeoutSeconds
        );

        netfloor.StartService();
        await WaitForAsync(canPing: true, TwoPathAvailability);
        await frr.DropAsync(1, "to2", AllButLldp);
        await WaitForAsync(canPing: true, OnePathAvailability);
        await frr.DropAsync(4, "to1", AllFrames);
        await WaitForAsync(canPing: false, availability: 0);
        var response = await netfloor.GetApiAsync("outages");
        Assert.Equal(
            ["link:r1:to2--r2:to1 routing", "link:r1:to4--r4:to1 routing"],
            response["outages"].Items().Select(outage => $"{outage["component"]} {outage["cause"]}").Distinct().Order()
        );

        await frr.DropAsync(4, "to1", Lldp);
        await WaitForAsync(canPing: true, OnePathAvailability);
        if (protocol == "isis")
        {
            await frr.ConfigureAsync(4, "router isis lab", "set-overload-bit");
            await WaitForAsync(canPing: false, availability: 0);
            await frr.ConfigureAsync(4, "router isis lab", "no set-overload-bit");
        }

        // A null match removes the filter.
        await frr.DropAsync(1, "to2", null);
        await WaitForAsync(canPing: true, TwoPathAvailability);

        Task WaitForAsync(bool canPing, double availability) =>
            Eventually.Passes(
                async () =>
                {
                    Assert.Equal(canPing, await frr.CanPingAsync(1, 3));
                    var scrape = await netfloor.ScrapeAsync();

                    // The solver stops once its bounds on the unavailability are within 1% of each other.
                    var tolerance = canPing ? 0.011 * (1 - availability) : 0;
                    Assert.InRange(scrape.LowerBound("p", "live"), availability - tolerance, availability + 1e-12);
                },
                TimeoutSeconds
            );
    }

    private static void AssertLinksAndProtocols(JsonNode discovered, string protocol)
    {
        var bothProtocols = string.Join(' ', new[] { "lldp", protocol }.Order());
        var expected = LinkNames.Select(name => (name, name == LinkWithoutLldp ? protocol : bothProtocols));
        var actual = discovered["links"]
            .Items()
            .Select(link => ((string)link["name"], string.Join(' ', link["protocols"].Items())));
        Assert.Equal(expected, actual);
    }
}
