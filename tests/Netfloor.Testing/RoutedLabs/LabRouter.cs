namespace Netfloor.Testing;

/// <summary>A router of a <see cref="RoutedDesign"/>. Each protocol that it runs announces its loopback.</summary>
internal sealed record LabRouter(int Number)
{
    /// <summary>The OSPF area of the loopback address, or null if the router runs no OSPF.</summary>
    public int? OspfArea { get; init; }

    public LabIsisLevels IsisLevels { get; init; }

    public int IsisArea { get; init; } = 1;

    /// <summary>The AS number, or null if the router runs no BGP.</summary>
    public uint? Asn { get; init; }

    /// <summary>Whether the router is in its AS's full mesh of internal BGP sessions between loopbacks.</summary>
    public bool HasInternalBgp { get; init; }

    /// <summary>Whether the router announces its internal peers' loopbacks in BGP, while it reaches them.</summary>
    /// <remarks>
    /// Without this, other ASes learn only this router's own loopback from it. FRR rejects a peer's announcement of the
    /// address that is also the route's next hop.
    /// </remarks>
    public bool AnnouncesInternalPeers { get; init; }

    /// <summary>Whether the router takes routes that have its own AS in their path, as with allowas-in.</summary>
    public bool AcceptsOwnAs { get; init; }

    /// <summary>The BGP neighbours to which the router announces only the prefixes of its own AS.</summary>
    public IReadOnlyList<int> OwnPrefixesOnlyTo { get; init; } = [];

    /// <summary>The BGP neighbours to which the router announces a default route and nothing else.</summary>
    public IReadOnlyList<int> DefaultRouteOnlyTo { get; init; } = [];

    /// <summary>Whether each of the router's protocols announces the routes of its other protocols.</summary>
    public bool Redistributes { get; init; }

    public string LoopbackAddress => $"{GetLoopbackNetwork(OspfArea ?? 0)}.{Number}";

    /// <summary>Gives the first three bytes of the loopback addresses in an OSPF area.</summary>
    public static string GetLoopbackNetwork(int area) => $"198.19.{255 - area}";

    public override string ToString()
    {
        string[] settings =
        [
            OspfArea is null ? null : $"loopback in OSPF area {OspfArea}",
            IsisLevels == LabIsisLevels.None ? null : $"IS-IS {IsisLevels} in area {IsisArea}",
            Asn is null ? null : $"AS {Asn}",
            HasInternalBgp ? "iBGP" : null,
            AnnouncesInternalPeers ? "announces its iBGP peers" : null,
            AcceptsOwnAs ? "allowas-in" : null,
            OwnPrefixesOnlyTo.Count == 0 ? null : $"own prefixes only to r{string.Join(" r", OwnPrefixesOnlyTo)}",
            DefaultRouteOnlyTo.Count == 0 ? null : $"default route only to r{string.Join(" r", DefaultRouteOnlyTo)}",
            Redistributes ? "redistributes" : null,
        ];
        return $"r{Number}: {string.Join(", ", settings.OfType<string>())}";
    }
}
