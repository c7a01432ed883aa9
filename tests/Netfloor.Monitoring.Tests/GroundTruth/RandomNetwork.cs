namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Makes a small random <see cref="PhysicalNetwork"/>, and the config that an operator would write.</summary>
/// <remarks>A change to the order or the number of random draws gives every seed another meaning.</remarks>
internal static class RandomNetwork
{
    /// <summary>Makes three to five connected routers, perhaps with shared media, a server, ducts and a feed.</summary>
    public static PhysicalNetwork Create(Random random)
    {
        var network = new PhysicalNetwork();
        var routerCount = random.Next(3, 6);
        for (var index = 0; index < routerCount; index++)
        {
            // In-band management starts from the first router, so that one is always reachable.
            network.Add(CreateDevice($"r{index}", random, isHost: false, mayBeInBand: index > 0));
        }

        var routers = network.Devices.ToArray();
        AddPointToPointLinks(network, routers, random);
        foreach (var kind in new[] { MediumKind.Segment, MediumKind.Hub })
        {
            if (random.OneIn(4))
            {
                network.Connect(kind, random.PickSeveral(routers, count: random.Next(3, 5)));
            }
        }

        if (random.OneIn(3))
        {
            var server = network.Add(CreateDevice("server", random, isHost: true, mayBeInBand: true));
            foreach (var router in random.PickSeveral(routers, count: 2))
            {
                network.Connect(MediumKind.Cable, server, router);
            }
        }

        AddSharedRisks(network, routers, random);
        return network;
    }

    /// <summary>Turns OSPF on, gives some routers two line cards, and makes some media block LLDP.</summary>
    public static void AddRouting(PhysicalNetwork network, Random random)
    {
        foreach (var router in network.Devices.Where(device => !device.IsHost))
        {
            router.RunsOspf = true;
            var hasSeveralPorts = router.Ports.Count(port => port.AggregatedLag is null) > 1;
            if (hasSeveralPorts && random.OneIn(2))
            {
                router.Cards.AddRange([new SharedRisk("card 1"), new SharedRisk("card 2")]);
            }
        }

        foreach (var medium in network.Media)
        {
            medium.BlocksLldp = medium is { Kind: not MediumKind.Cable, Lag: null } && random.OneIn(2);
        }
    }

    /// <summary>Writes the config's <c>network</c> and <c>pairs</c> sections.</summary>
    /// <remarks>Both pairs have the same endpoints. The first leaves out the endpoints' own failures.</remarks>
    public static string FormatConfigSections(PhysicalNetwork network, PhysicalDevice from, PhysicalDevice to)
    {
        var ducts = network.Media.Select(medium => medium.Duct);
        var feeds = network.Devices.Select(device => device.PowerFeed);
        var groups = ducts.Concat(feeds).OfType<SharedRisk>().Distinct().Select(risk => $"{{name: {risk.Name}}}");
        var nodes = network
            .Devices.Where(device => device.PowerFeed is not null)
            .Select(device => $"{{name: {device.Name}, risk_groups: [feed]}}");
        var links = network
            .Media.Where(medium => medium.Duct is not null)
            .Select(medium => $"{{name: '{medium.LinkName}', risk_groups: [{medium.Duct.Name}]}}");
        return $$"""
            network:
              risk_groups: [{{string.Join(", ", groups)}}]
              nodes: [{{string.Join(", ", nodes)}}]
              links: [{{string.Join(", ", links)}}]
            pairs:
              - {name: paths, from: {{from.Name}}, to: {{to.Name}}, exclude_endpoints: true}
              - {name: whole, from: {{from.Name}}, to: {{to.Name}}}
            """;
    }

    private static PhysicalDevice CreateDevice(string name, Random random, bool isHost, bool mayBeInBand) =>
        new(name)
        {
            IsHost = isHost,
            IsManagedInBand = mayBeInBand && random.OneIn(2),
            ServesHostUptime = random.OneIn(3),
            KeepsNeighborsOfDownPorts = random.OneIn(3),
            ChangesTimeMarks = random.OneIn(5),
            HidesThatLldpIsOff = random.OneIn(3),
        };

    // A random spanning tree connects the routers, and up to three more links add redundancy.
    private static void AddPointToPointLinks(PhysicalNetwork network, PhysicalDevice[] routers, Random random)
    {
        for (var index = 1; index < routers.Length; index++)
        {
            AddLinkOrLag(network, routers[index], routers[random.Next(index)], random);
        }

        var extraLinks = random.Next(4);
        for (var count = 0; count < extraLinks; count++)
        {
            var ends = random.PickSeveral(routers, count: 2);
            AddLinkOrLag(network, ends[0], ends[1], random);
        }
    }

    private static void AddLinkOrLag(PhysicalNetwork network, PhysicalDevice one, PhysicalDevice other, Random random)
    {
        var kind = random.OneIn(2) ? MediumKind.Cable : MediumKind.Carrier;
        if (random.OneIn(6))
        {
            var lag = new Lag { ServesLacp = random.OneIn(2), UnlistsDeadMembers = random.OneIn(2) };
            network.ConnectByLag(lag, kind, one, other);
        }
        else
        {
            network.Connect(kind, one, other);
        }
    }

    private static void AddSharedRisks(PhysicalNetwork network, PhysicalDevice[] routers, Random random)
    {
        var pointToPointMedia = network.Media.Where(medium => medium.Ports.Count == 2).ToList();
        var ductCount = random.Next(3);
        for (var index = 0; index < ductCount; index++)
        {
            var duct = new SharedRisk($"duct{index}");
            foreach (var medium in random.PickSeveral(pointToPointMedia, count: 2))
            {
                medium.Duct = duct;
            }
        }

        if (random.OneIn(3))
        {
            var feed = new SharedRisk("feed");
            foreach (var router in random.PickSeveral(routers, count: 2))
            {
                router.PowerFeed = feed;
            }
        }
    }
}
