namespace Netfloor.Testing;

/// <summary>An IP subnet of a <see cref="RoutedDesign"/>, and the protocols that its routers run on it.</summary>
internal sealed record LabSubnet(params int[] Routers)
{
    /// <summary>The name of the interface that has the address if <see cref="IsOnVlanInterface"/> is set.</summary>
    public const string VlanInterface = "vlan10";

    public int? OspfArea { get; init; }

    public LabIsisLevels IsisLevels { get; init; }

    public bool HasBgp { get; init; }

    /// <summary>The switch that each router is cabled to, in their order. It is empty for a direct cable.</summary>
    /// <remarks>There may be two different switches, which a trunk then joins. No other subnet may use them.</remarks>
    public IReadOnlyList<int> Switches { get; init; } = [];

    /// <summary>Whether the addresses are on VLAN interfaces, which do not show the port that they use.</summary>
    public bool IsOnVlanInterface { get; init; }

    public IEnumerable<LabCable> Cables =>
        Routers.SelectMany(from => GetNeighbors(from).SelectMany(to => GetCablesBetween(from, to))).Distinct();

    public IEnumerable<int> GetNeighbors(int router) => Routers.Where(other => other != router);

    public string GetPort(int router) =>
        $"to{(Switches.Count == 0 ? GetNeighbors(router).Single() : GetSwitch(router))}";

    public string GetInterface(int router) => IsOnVlanInterface ? VlanInterface : GetPort(router);

    public IEnumerable<LabCable> GetCablesBetween(int from, int to)
    {
        int[] devices = Switches.Count == 0 ? [from, to] : [from, GetSwitch(from), GetSwitch(to), to];
        var path = devices.Distinct().ToList();
        return path.Zip(path.Skip(1), (one, other) => new LabCable(one, other));
    }

    public override string ToString()
    {
        string[] settings =
        [
            OspfArea is null ? null : $"OSPF area {OspfArea}",
            IsisLevels == LabIsisLevels.None ? null : $"IS-IS {IsisLevels}",
            HasBgp ? "BGP" : null,
            Switches.Count == 0 ? null : $"on switches r{string.Join(" r", Switches)}",
            IsOnVlanInterface ? "on VLAN interfaces" : null,
        ];
        return $"subnet r{string.Join(" r", Routers)}: {string.Join(", ", settings.OfType<string>())}";
    }

    private int GetSwitch(int router) => Switches[Array.IndexOf(Routers, router)];
}
