namespace Netfloor.Testing;

/// <summary>Generates a <see cref="RoutedDesign"/> of 5 to 10 routers from a seed, and the cuts to try on it.</summary>
/// <remarks>
/// Seeds take turns among five families: OSPF areas, external BGP, IS-IS levels, a provider with customers, and two
/// interior protocols. A design need not be a good one: some of its pairs may never reach each other.
/// </remarks>
internal sealed class RandomRoutedDesign
{
    private const int FamilyCount = 5;
    private const int CutCount = 10;
    private const uint ProviderAsn = 65000;
    private const uint FourByteAsnBase = 4_200_000_000;

    private static readonly string[] AreaKinds = [null, null, "stub", "stub no-summary", "nssa"];

    private readonly Random _random;
    private readonly int _routerCount;
    private readonly List<LabRouter> _routers = [];
    private readonly List<LabSubnet> _subnets = [];
    private readonly List<LabOspfArea> _areas = [];
    private readonly List<LabCable> _spareCables = [];

    public RandomRoutedDesign(int seed)
    {
        // The first numbers from neighbouring seeds are alike, so the seed is scrambled.
        _random = new Random(unchecked(seed * seed * 7919) + seed);
        _routerCount = _random.Next(5, 11);
        Action[] families = [AddTwoInteriorProtocols, AddOspfAreas, AddExternalBgp, AddIsisLevels, AddProvider];
        families[seed % FamilyCount]();
        AddSwitches();
        Design = new RoutedDesign(_routers, _subnets) { OspfAreas = _areas, SpareCables = _spareCables };
        Cuts = ChooseCuts();
    }

    public RoutedDesign Design { get; }

    /// <summary>Different sets of one to three cables.</summary>
    public IReadOnlyList<LabCable[]> Cuts { get; }

    private int RoutersLeft => _routerCount - _routers.Count;

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private List<T> Choose<T>(IEnumerable<T> items, int count) => [.. items.OrderBy(_ => _random.Next()).Take(count)];

    private List<int> AddRouters(int count, LabRouter template)
    {
        var numbers = Enumerable.Range(_routers.Count + 1, count).ToList();
        _routers.AddRange(numbers.Select(number => template with { Number = number }));
        return numbers;
    }

    private void Change(int router, Func<LabRouter, LabRouter> change) =>
        _routers[router - 1] = change(_routers[router - 1]);

    private IEnumerable<int> GetNeighbors(int router) =>
        _subnets.Where(subnet => subnet.Routers.Contains(router)).SelectMany(subnet => subnet.GetNeighbors(router));

    private void Join(int one, int other, LabSubnet template)
    {
        if (one != other && !GetNeighbors(one).Contains(other))
        {
            _subnets.Add(template with { Routers = [one, other] });
        }
    }

    /// <summary>Joins routers in a chain, which is usually closed to a ring and may get a chord.</summary>
    private void AddRing(List<int> routers, LabSubnet template)
    {
        foreach (var (one, other) in routers.Zip(routers.Skip(1)))
        {
            Join(one, other, template);
        }

        if (Chance(0.75))
        {
            Join(routers[0], routers[^1], template);
        }

        if (routers.Count > 3 && Chance(0.5))
        {
            var chord = Choose(routers, 2);
            Join(chord[0], chord[1], template);
        }
    }

    /// <summary>Hangs a chain of routers between two of the core's, or on one, and returns those.</summary>
    private List<int> AddAccessChain(List<int> chain, List<int> core, LabSubnet template)
    {
        var borders = Choose(core, Chance(0.8) ? 2 : 1);
        List<int> path = [borders[0], .. chain, borders[^1]];
        foreach (var (one, other) in path.Zip(path.Skip(1)))
        {
            Join(one, other, template);
        }

        if (Chance(0.3))
        {
            Join(Choose(chain, 1)[0], Choose(borders, 1)[0], template);
        }

        return borders;
    }

    private int ChooseCoreSize() => _random.Next(3, Math.Min(5, _routerCount - 1) + 1);

    private int ChooseChainLength() => _random.Next(1, Math.Min(3, RoutersLeft) + 1);

    private void AddOspfAreas()
    {
        var backbone = AddRouters(ChooseCoreSize(), new LabRouter(0) { OspfArea = 0 });
        AddRing(backbone, new LabSubnet { OspfArea = 0 });
        while (RoutersLeft > 0)
        {
            var area = _areas.Count + 1;
            _areas.Add(new LabOspfArea(area, Choose(AreaKinds, 1)[0], HasRange: Chance(0.2)));
            var chain = AddRouters(ChooseChainLength(), new LabRouter(0) { OspfArea = area });
            var borders = AddAccessChain(chain, backbone, new LabSubnet { OspfArea = area });
            if (Chance(0.15))
            {
                Change(borders[0], router => router with { OspfArea = area });
            }
        }
    }

    private void AddIsisLevels()
    {
        var backbone = AddRouters(ChooseCoreSize(), new LabRouter(0) { IsisLevels = LabIsisLevels.Level2 });
        AddRing(backbone, new LabSubnet { IsisLevels = LabIsisLevels.Level2 });

        // A router is in one area, so each area takes border routers that no other has.
        var freeBorders = backbone.ToList();
        for (var area = 2; RoutersLeft > 0; area++)
        {
            var length = freeBorders.Count <= 2 ? RoutersLeft : ChooseChainLength();
            var chain = AddRouters(length, new LabRouter(0) { IsisLevels = LabIsisLevels.Level1, IsisArea = area });
            var borders = AddAccessChain(chain, freeBorders, new LabSubnet { IsisLevels = LabIsisLevels.Level1 });
            foreach (var border in borders)
            {
                Change(border, router => router with { IsisLevels = LabIsisLevels.Both, IsisArea = area });
                freeBorders.Remove(border);
            }

            if (borders.Count == 2 && Chance(0.5))
            {
                _subnets.RemoveAll(subnet => subnet.Routers.All(borders.Contains));
                Join(borders[0], borders[1], new LabSubnet { IsisLevels = LabIsisLevels.Both });
            }
        }
    }

    /// <summary>Adds hubs that each have an AS and pass on all routes, and branches with policies.</summary>
    private void AddExternalBgp()
    {
        var hubs = AddRouters(_random.Next(2, 5), new LabRouter(0));
        var areSpinesOfOneAs = Chance(0.3);
        var firstAsn = Chance(0.25) ? FourByteAsnBase : ProviderAsn;
        foreach (var hub in hubs)
        {
            Change(hub, router => router with { Asn = firstAsn + (areSpinesOfOneAs ? 0 : (uint)hub) });
        }

        if (!areSpinesOfOneAs)
        {
            AddRing(hubs, new LabSubnet { HasBgp = true });
        }

        AddCustomers(hubs);

        // A hub that nothing was homed to would have no cable.
        foreach (var hub in hubs.Where(hub => !GetNeighbors(hub).Any()))
        {
            Join(hub, _routerCount, new LabSubnet { HasBgp = true });
        }
    }

    /// <summary>Adds an AS that carries customers' routes by internal BGP, redistribution, or not at all.</summary>
    private void AddProvider()
    {
        var isOspf = Chance(0.6);
        var core = AddRouters(ChooseCoreSize(), CreateInteriorRouter(isOspf));
        AddRing(core, CreateInteriorSubnet(isOspf));
        var hasInternalBgp = Chance(0.7);
        var announcesPeers = hasInternalBgp && Chance(0.7);
        var redistributes = !hasInternalBgp && Chance(0.7);

        // A core router without BGP drops the customers' traffic, unless their routes are redistributed.
        var edges = Chance(0.3) ? Choose(core, core.Count - 1) : core;
        foreach (var edge in edges)
        {
            Change(edge, router =>
                router with
                {
                    Asn = ProviderAsn,
                    HasInternalBgp = hasInternalBgp,
                    AnnouncesInternalPeers = announcesPeers,
                    Redistributes = redistributes,
                }
            );
        }

        AddCustomers(edges);
    }

    private void AddCustomers(List<int> providers)
    {
        const uint SharedAsn = 64512;
        var mayShareAs = Chance(0.35);
        var acceptsOwnAs = Chance(0.5);
        foreach (var customer in AddRouters(RoutersLeft, new LabRouter(0)))
        {
            var upstreams = Choose(providers, Chance(0.8) ? 2 : 1);
            foreach (var upstream in upstreams)
            {
                Join(upstream, customer, new LabSubnet { HasBgp = true });
            }

            var sharesAs = mayShareAs && Chance(0.7);
            var filteredCount = Choose([0, 1, 2, 2], 1)[0];
            _routers[customer - 1] = new LabRouter(customer)
            {
                Asn = sharesAs ? SharedAsn : SharedAsn + (uint)customer,
                AcceptsOwnAs = sharesAs && acceptsOwnAs,
                OwnPrefixesOnlyTo = Choose(upstreams, filteredCount),
            };
            if (Chance(0.12))
            {
                foreach (var upstream in upstreams)
                {
                    Change(upstream, router =>
                        router with
                        {
                            DefaultRouteOnlyTo = [.. router.DefaultRouteOnlyTo, customer],
                        }
                    );
                }
            }
        }
    }

    /// <summary>Adds an OSPF ring and an IS-IS chain, which meet at one or two routers that run both.</summary>
    private void AddTwoInteriorProtocols()
    {
        var core = AddRouters(ChooseCoreSize(), CreateInteriorRouter(isOspf: true));
        AddRing(core, CreateInteriorSubnet(isOspf: true));
        var chain = AddRouters(RoutersLeft, CreateInteriorRouter(isOspf: false));
        foreach (var border in AddAccessChain(chain, core, CreateInteriorSubnet(isOspf: false)))
        {
            Change(border, router => router with { IsisLevels = LabIsisLevels.Level2, Redistributes = Chance(0.6) });
        }
    }

    private static LabRouter CreateInteriorRouter(bool isOspf) =>
        isOspf ? new LabRouter(0) { OspfArea = 0 } : new LabRouter(0) { IsisLevels = LabIsisLevels.Level2 };

    private static LabSubnet CreateInteriorSubnet(bool isOspf) =>
        isOspf ? new LabSubnet { OspfArea = 0 } : new LabSubnet { IsisLevels = LabIsisLevels.Level2 };

    /// <summary>May move a subnet onto one or two switches, and may add a management switch.</summary>
    private void AddSwitches()
    {
        var nextSwitch = _routerCount + 1;
        if (Chance(0.5))
        {
            var index = _random.Next(_subnets.Count);
            var subnet = _subnets[index];
            var lastSwitch = Chance(0.3) ? nextSwitch + 1 : nextSwitch;
            _subnets[index] = subnet with { Switches = [nextSwitch, lastSwitch] };

            // A third router that is in the same OSPF area already makes the subnet a LAN.
            var thirdRouters = _subnets
                .Where(other => other.OspfArea is not null && other.OspfArea == subnet.OspfArea)
                .SelectMany(other => other.Routers)
                .Except(subnet.Routers);
            if (Choose(thirdRouters, 1) is [var third] && Chance(0.5))
            {
                _subnets[index] = subnet with
                {
                    Routers = [.. subnet.Routers, third],
                    Switches = [nextSwitch, lastSwitch, lastSwitch],
                };
            }

            nextSwitch = lastSwitch + 1;
        }

        if (Chance(0.3))
        {
            _spareCables.AddRange(Choose(_routers, 3).Select(router => new LabCable(router.Number, nextSwitch)));
        }
    }

    private List<LabCable[]> ChooseCuts()
    {
        var cables = _subnets.SelectMany(subnet => subnet.Cables).ToList();
        var cuts = new List<LabCable[]>();
        while (cuts.Count < CutCount)
        {
            var cut = Choose(cables, _random.Next(1, 4)).ToHashSet();
            if (!cuts.Any(cut.SetEquals))
            {
                cuts.Add([.. cables.Where(cut.Contains)]);
            }
        }

        return cuts;
    }
}
