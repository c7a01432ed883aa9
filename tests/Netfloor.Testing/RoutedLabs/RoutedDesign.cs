namespace Netfloor.Testing;

/// <summary>Describes a routed network that a <see cref="RoutedLab"/> can run on real routers.</summary>
/// <remarks>
/// Devices are numbered from 1, the routers first. Any higher number that a subnet or a spare cable names is a switch.
/// At most one cable joins two devices.
/// </remarks>
internal sealed record RoutedDesign(IReadOnlyList<LabRouter> Routers, IReadOnlyList<LabSubnet> Subnets)
{
    /// <summary>Cables on which no routing protocol runs, such as those to a management switch.</summary>
    public IReadOnlyList<LabCable> SpareCables { get; init; } = [];

    /// <summary>The OSPF areas that differ from an ordinary one.</summary>
    public IReadOnlyList<LabOspfArea> OspfAreas { get; init; } = [];

    public IReadOnlyList<LabCable> Cables => [.. Subnets.SelectMany(subnet => subnet.Cables), .. SpareCables];

    public int DeviceCount => Cables.Max(cable => cable.High);

    public IEnumerable<int> Switches => Enumerable.Range(Routers.Count + 1, DeviceCount - Routers.Count);

    /// <summary>Every two routers, each pair once.</summary>
    public IEnumerable<LabPair> Pairs =>
        Routers.SelectMany(from => Routers.Skip(from.Number).Select(to => new LabPair(from.Number, to.Number)));

    public LabRouter GetRouter(int number) => Routers[number - 1];

    public IEnumerable<LabSubnet> GetSubnets(LabRouter router) =>
        Subnets.Where(subnet => subnet.Routers.Contains(router.Number));

    /// <summary>Gives a router's address on a subnet. Subnet N is 198.19.N.0/24, and router R is its host R.</summary>
    public string GetAddress(LabSubnet subnet, int router) => $"198.19.{Subnets.ToList().IndexOf(subnet)}.{router}";

    public IEnumerable<LabRouter> GetInternalBgpPeers(LabRouter router) =>
        Routers.Where(peer => peer != router && peer.Asn == router.Asn && peer.HasInternalBgp && router.HasInternalBgp);

    public override string ToString()
    {
        var spareCables = SpareCables.Select(cable => $"spare cable {cable}");
        return string.Join<object>('\n', [.. Routers, .. Subnets, .. OspfAreas, .. spareCables]);
    }
}

/// <summary>Two routers of a <see cref="RoutedDesign"/>, whose loopback addresses should reach each other.</summary>
internal readonly record struct LabPair(int From, int To)
{
    /// <summary>Gives the name that the pair has in netfloor's config.</summary>
    public override string ToString() => $"r{From}-r{To}";
}

/// <summary>A cable between two devices of a <see cref="RoutedDesign"/>.</summary>
internal readonly record struct LabCable
{
    public LabCable(int one, int other)
    {
        Low = Math.Min(one, other);
        High = Math.Max(one, other);
    }

    public int Low { get; }

    public int High { get; }

    /// <summary>Gives the name that netfloor should find for the link, which has its ends in ordinal order.</summary>
    public override string ToString() =>
        string.Join("--", new[] { $"r{Low}:to{High}", $"r{High}:to{Low}" }.Order(StringComparer.Ordinal));
}

/// <summary>The settings of an OSPF area other than the backbone.</summary>
/// <param name="Id">The area's number.</param>
/// <param name="Kind">The words that follow "area N" in FRR, such as "stub no-summary", or null for none.</param>
/// <param name="HasRange">Whether the border routers announce the area's loopback addresses as one range.</param>
internal sealed record LabOspfArea(int Id, string Kind, bool HasRange = false);

/// <summary>The IS-IS levels that a router or a subnet runs.</summary>
internal enum LabIsisLevels
{
    None,
    Level1,
    Level2,
    Both,
}
