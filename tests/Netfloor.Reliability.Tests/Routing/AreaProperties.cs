namespace Netfloor.Reliability.Tests.Routing;

/// <summary>Compares the rules for areas and levels with <see cref="LinkStateSimulator"/> on random networks.</summary>
public class AreaProperties
{
    private const int RouterCount = 6;
    private const int LinkCount = 8;
    private const int CostDrawCount = 3;

    // The last two networks have a router in two areas that is outside the backbone, which is rare.
    private static readonly int[] Seeds = [.. Enumerable.Range(1, 100), 143, 515];

    [Theory]
    [InlineData(nameof(AreaDesign.Ospf))]
    [InlineData(nameof(AreaDesign.TotallyStubby))]
    [InlineData(nameof(AreaDesign.Ranges))]
    [InlineData(nameof(AreaDesign.Isis))]
    public void A_pair_that_counts_as_up_can_ping_and_one_that_counts_as_down_cannot(string designName)
    {
        var design = Enum.Parse<AreaDesign>(designName);
        var alwaysPingsCount = 0;
        var upCount = 0;
        foreach (var seed in Seeds)
        {
            var random = new Random(seed);
            var (links, homeAreas) = CreateRandomLayout(design, random);
            var network = ToNetwork(design, links, homeAreas);
            var connectivity = new Connectivity(network, new Pair("p") { From = ["0"], To = ["1"] });
            for (var state = 0; state < 1 << links.Count; state++)
            {
                bool Works(int link) => ((state >> link) & 1) == 1;
                for (var link = 0; link < links.Count; link++)
                {
                    connectivity.Set(RouterCount + link, isDown: !Works(link));
                }

                List<SimulatedLink> working = [.. links.Where((_, link) => Works(link))];
                var pingCount = CountPings(design, homeAreas, links, working, random);
                var isUp = connectivity.IsUp && !connectivity.MayBeBlackHoled;
                var isDown = !connectivity.IsUp && !connectivity.MayBeUpWithoutEvidence;
                if ((isUp && pingCount < CostDrawCount) || (isDown && pingCount > 0))
                {
                    var homes = string.Join(' ', homeAreas);
                    var described = string.Join('\n', links.Select((link, i) => $"{link} works: {Works(i)}"));
                    Assert.Fail($"Seed {seed}: {pingCount} pings with addresses in areas {homes}.\n{described}");
                }

                alwaysPingsCount += pingCount == CostDrawCount ? 1 : 0;
                upCount += isUp ? 1 : 0;
            }
        }

        // Rules that allowed nothing would pass the check above. Half of the links are down in these states.
        Assert.InRange((double)upCount / alwaysPingsCount, 0.7, 1);
    }

    private static int CountPings(
        AreaDesign design,
        int[] homeAreas,
        List<SimulatedLink> links,
        List<SimulatedLink> working,
        Random random
    ) =>
        Enumerable
            .Range(0, CostDrawCount)
            .Select(_ => working.ConvertAll(link => link with { Cost = random.Next(1, 20) }))
            .Count(costed => new LinkStateSimulator(design, homeAreas, links, costed).CanPing(0, 1));

    private static (List<SimulatedLink> Links, int[] HomeAreas) CreateRandomLayout(AreaDesign design, Random random)
    {
        var areaCount = design == AreaDesign.Isis ? 2 : 3;
        var links = new List<SimulatedLink>();
        while (links.Count < LinkCount)
        {
            // The first links give every router one.
            var from = links.Count < RouterCount ? links.Count : random.Next(RouterCount);
            var to = (from + random.Next(1, RouterCount)) % RouterCount;
            var area = random.Next(4) == 0 ? random.Next(areaCount) : random.Next(2);
            links.Add(new SimulatedLink(from, to, area, Cost: 1));
        }

        int ChooseHome(int router)
        {
            var own = links.FindAll(link => link.From == router || link.To == router);
            return own[random.Next(own.Count)].Area;
        }

        return (links, [.. Enumerable.Range(0, RouterCount).Select(ChooseHome)]);
    }

    private static Network ToNetwork(AreaDesign design, List<SimulatedLink> links, int[] homeAreas)
    {
        RoutingArea ToArea(int area) =>
            design == AreaDesign.Isis ? new(RoutingProtocol.Isis, (uint)(2 - area)) : RoutingArea.Ospf((uint)area);

        HashSet<RoutingFact> facts =
        [
            .. links.Select((link, i) => new LinkArea($"{i}", ToArea(link.Area))),
            .. homeAreas.Select((area, router) => new AddressArea($"{router}", ToArea(area))),
        ];
        var backboneRouters = links.Where(link => link.Area == 0).SelectMany(link => new[] { link.From, link.To });
        foreach (var link in links.Where(link => link.Area != 0))
        {
            foreach (var border in backboneRouters.Intersect([link.From, link.To]))
            {
                if (design == AreaDesign.TotallyStubby)
                {
                    facts.Add(new DefaultRouteIntoArea($"{border}", ToArea(link.Area)));
                }
                else if (design == AreaDesign.Ranges)
                {
                    facts.Add(new SummarizedArea($"{border}", ToArea(link.Area)));
                }
            }
        }

        var nodes = homeAreas.Select((_, router) => new Node($"{router}"));
        return new Network(nodes, links.Select((link, i) => new Link($"{i}", $"{link.From}", $"{link.To}")), [])
        {
            Routing = facts,
        };
    }
}
