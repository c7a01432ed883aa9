namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>The families of routed networks that <see cref="RandomDesign"/> draws.</summary>
public enum DesignKind
{
    /// <summary>An OSPF backbone with further areas, which are ordinary, totally stubby or summarized.</summary>
    OspfAreas,

    /// <summary>An IS-IS level 2 backbone with level 1 access chains.</summary>
    IsisLevels,

    /// <summary>OSPF and IS-IS side by side on every subnet, as during a migration.</summary>
    TwoProtocols,

    /// <summary>Hubs with an AS each, and branches that mostly announce only themselves.</summary>
    ExternalBgp,

    /// <summary>The same branches around one AS that runs OSPF and internal BGP.</summary>
    BgpAroundOspf,
}

/// <summary>Makes a small random routed network: a core, routers that are homed to it, and polled switches.</summary>
/// <remarks>A change to the order or the number of random draws gives every seed another meaning.</remarks>
internal sealed class RandomDesign
{
    private const int FirstAsn = 65001;
    private const int SharedBranchAsn = 65100;
    private const int MaxCost = 20;

    private readonly DesignKind _kind;
    private readonly Random _random;
    private readonly RoutingDesign _design = new(new PhysicalNetwork());

    private RandomDesign(DesignKind kind, Random random)
    {
        _kind = kind;
        _random = random;
    }

    private bool HasBgp => _kind is DesignKind.ExternalBgp or DesignKind.BgpAroundOspf;

    private Protocol[] CoreProtocols =>
        _kind switch
        {
            DesignKind.IsisLevels => [Protocol.Isis],
            DesignKind.TwoProtocols => [Protocol.Ospf, Protocol.Isis],
            DesignKind.ExternalBgp => [Protocol.Bgp],
            _ => [Protocol.Ospf],
        };

    public static RoutingDesign Create(DesignKind kind, Random random) => new RandomDesign(kind, random).Build();

    private RoutingDesign Build()
    {
        _design.ServesForwardingTables = _random.OneIn(2);
        _design.ServesBgpTables = !_design.ServesForwardingTables || !_random.OneIn(4);
        _design.CacheTime = TimeSpan.FromSeconds(_random.Pick([0, 60]));
        if (_kind == DesignKind.OspfAreas)
        {
            _design.OspfAreas = _random.Pick([AreaDesign.Ospf, AreaDesign.TotallyStubby, AreaDesign.Ranges]);
        }

        var core = AddCore();
        var siteCount = _random.Next(1, 3);
        for (var site = 1; site <= siteCount; site++)
        {
            if (HasBgp)
            {
                AddBranch(core);
            }
            else
            {
                AddAccessChain(core, site);
            }
        }

        if (_random.OneIn(3))
        {
            AddManagementSwitch();
        }

        return _design;
    }

    // A random spanning tree connects the core, and a further link or a LAN may add redundancy.
    private Router[] AddCore()
    {
        Router[] core = [.. Enumerable.Range(0, _random.Next(3, 5)).Select(_ => _design.AddRouter())];
        foreach (var router in core.Where(_ => HasBgp))
        {
            router.Asn = _kind == DesignKind.ExternalBgp ? FirstAsn + router.Number : FirstAsn;
        }

        var lanSize = _random.OneIn(3) ? _random.Next(3, core.Length + 1) : 0;
        if (lanSize > 0)
        {
            Join(RoutingDesign.Backbone, CoreProtocols, core[..lanSize]);
        }

        for (var index = Math.Max(1, lanSize); index < core.Length; index++)
        {
            Join(RoutingDesign.Backbone, CoreProtocols, core[index], core[_random.Next(index)]);
        }

        if (_random.OneIn(2))
        {
            Join(RoutingDesign.Backbone, CoreProtocols, _random.PickSeveral(core, count: 2));
        }

        return core;
    }

    /// <summary>Adds a chain of one or two routers that leads from one router of the core to another.</summary>
    private void AddAccessChain(Router[] core, int site)
    {
        var area = _kind switch
        {
            DesignKind.OspfAreas => site,
            DesignKind.IsisLevels => 1,
            _ => RoutingDesign.Backbone,
        };
        var borders = _random.PickSeveral(core, count: 2);
        List<Router> members = [.. Enumerable.Range(0, _random.Next(1, 3)).Select(_ => _design.AddRouter())];
        members.ForEach(member => member.HomeArea = area);
        List<Router> chain = [borders[0], .. members, borders[1]];
        foreach (var (one, other) in chain.Zip(chain.Skip(1)))
        {
            Join(area, CoreProtocols, one, other);
        }
    }

    private void AddBranch(Router[] core)
    {
        var branch = _design.AddRouter();
        branch.Asn = _random.OneIn(3) ? SharedBranchAsn : FirstAsn + branch.Number;
        branch.AnnouncesOnlyItself = !_random.OneIn(4);
        foreach (var hub in _random.PickSeveral(core, count: 2))
        {
            Join(RoutingDesign.Backbone, [Protocol.Bgp], branch, hub);
        }
    }

    /// <summary>Gives some routers an ordinary port on a switch, over which no protocol runs.</summary>
    private void AddManagementSwitch()
    {
        var managementSwitch = _design.AddSwitch();
        foreach (var router in _random.PickSeveral(_design.Routers, count: 3))
        {
            _design.Network.Connect(MediumKind.Cable, router.Device, managementSwitch);
        }
    }

    private void Join(int area, Protocol[] protocols, params Router[] routers)
    {
        var subnet = _design.AddSubnet(area, _random.Next(1, MaxCost), protocols);
        if (routers.Length > 2 || _random.OneIn(6))
        {
            subnet.HasVlanInterfaces = _random.OneIn(3);
            _design.ConnectBySwitches(subnet, hasTrunk: !_random.OneIn(3), routers);
        }
        else
        {
            _design.Connect(subnet, _random.OneIn(3) ? MediumKind.Carrier : MediumKind.Cable, routers[0], routers[1]);
        }
    }
}
