namespace Netfloor.Testing;

/// <summary>Writes the configs of FRR's daemons for one router of a <see cref="RoutedDesign"/>.</summary>
/// <remarks>
/// Whatever only delays convergence is as short as FRR allows. Hold times are longer, so that no adjacency is lost
/// while the machine is busy.
/// </remarks>
internal sealed class FrrConfigWriter(RoutedDesign design, LabRouter router)
{
    public const int HoldSeconds = 9;

    /// <summary>Gives the config of each daemon that the router needs, by the daemon's name.</summary>
    public Dictionary<string, string> Write()
    {
        var configs = new Dictionary<string, string>();
        foreach (var protocol in GetProtocols())
        {
            var lines = protocol switch
            {
                "ospf" => WriteOspf(),
                "isis" => WriteIsis(),
                _ => WriteBgp(),
            };
            configs[$"{protocol}d"] = string.Concat(lines.Select(line => line + "\n"));
        }

        return configs;
    }

    private static string GetKeyword(LabIsisLevels levels) =>
        levels switch
        {
            LabIsisLevels.Level1 => "level-1",
            LabIsisLevels.Level2 => "level-2-only",
            _ => "level-1-2",
        };

    private IEnumerable<string> GetProtocols()
    {
        if (router.OspfArea is not null)
        {
            yield return "ospf";
        }

        if (router.IsisLevels != LabIsisLevels.None)
        {
            yield return "isis";
        }

        if (router.Asn is not null)
        {
            yield return "bgp";
        }
    }

    private IEnumerable<string> GetProtocolsRedistributedInto(string protocol) =>
        GetProtocols().Where(source => router.Redistributes && source != protocol);

    private IEnumerable<string> WriteOspf()
    {
        var subnets = design.GetSubnets(router).Where(subnet => subnet.OspfArea is not null).ToList();
        foreach (var subnet in subnets)
        {
            yield return $"interface {subnet.GetInterface(router.Number)}";
            yield return $" ip ospf network {(subnet.Routers.Length == 2 ? "point-to-point" : "broadcast")}";
            yield return " ip ospf hello-interval 1";
            yield return $" ip ospf dead-interval {HoldSeconds}";
            yield return " ip ospf retransmit-interval 2";
        }

        yield return "router ospf";
        yield return $" ospf router-id {router.LoopbackAddress}";
        yield return " timers throttle spf 50 100 500";
        yield return " timers throttle lsa all 100";
        yield return " timers lsa min-arrival 0";
        yield return $" network {router.LoopbackAddress}/32 area {router.OspfArea}";
        foreach (var subnet in subnets)
        {
            yield return $" network {design.GetAddress(subnet, router: 0)}/24 area {subnet.OspfArea}";
        }

        var isInBackbone = subnets.Any(subnet => subnet.OspfArea == 0);
        foreach (var area in design.OspfAreas.Where(area => subnets.Any(subnet => subnet.OspfArea == area.Id)))
        {
            if (area.Kind is not null)
            {
                yield return $" area {area.Id} {area.Kind}";
            }

            if (area.HasRange && isInBackbone)
            {
                yield return $" area {area.Id} range {LabRouter.GetLoopbackNetwork(area.Id)}.0/24";
            }
        }

        foreach (var source in GetProtocolsRedistributedInto("ospf"))
        {
            yield return $" redistribute {source}";
        }
    }

    private IEnumerable<string> WriteIsis()
    {
        yield return "router isis lab";
        yield return " lsp-gen-interval 1";
        yield return " spf-interval 1";
        yield return $" is-type {GetKeyword(router.IsisLevels)}";
        yield return $" net 49.{router.IsisArea:D4}.0000.0000.{router.Number:D4}.00";
        foreach (var source in GetProtocolsRedistributedInto("isis"))
        {
            yield return $" redistribute ipv4 {source} level-2";
        }

        yield return "interface lo";
        yield return " ip router isis lab";
        yield return " isis passive";
        foreach (var subnet in design.GetSubnets(router).Where(subnet => subnet.IsisLevels != LabIsisLevels.None))
        {
            yield return $"interface {subnet.GetInterface(router.Number)}";
            yield return " ip router isis lab";
            yield return $" isis circuit-type {GetKeyword(subnet.IsisLevels)}";
            yield return " isis hello-interval 1";
            yield return $" isis hello-multiplier {HoldSeconds}";
            yield return " isis csnp-interval 2";
            yield return " isis psnp-interval 1";
            if (subnet.Routers.Length == 2)
            {
                yield return " isis network point-to-point";
            }
        }
    }

    private IEnumerable<string> WriteBgp()
    {
        var externalPeers = design
            .GetSubnets(router)
            .Where(subnet => subnet.HasBgp)
            .SelectMany(subnet =>
                subnet
                    .GetNeighbors(router.Number)
                    .Select(peer => (Number: peer, Address: design.GetAddress(subnet, peer)))
            )
            .ToList();
        var internalPeers = design.GetInternalBgpPeers(router).Select(peer => peer.LoopbackAddress).ToList();

        yield return "bgp as-path access-list own seq 5 permit ^$";
        yield return "route-map own permit 10";
        yield return " match as-path own";
        yield return "route-map nothing deny 10";
        yield return "bgp route-map delay-timer 1";
        yield return $"router bgp {router.Asn}";
        yield return $" bgp router-id {router.LoopbackAddress}";
        yield return " no bgp ebgp-requires-policy";
        yield return $" timers bgp 1 {HoldSeconds}";
        foreach (var (number, address) in externalPeers)
        {
            yield return $" neighbor {address} remote-as {design.GetRouter(number).Asn}";
            yield return $" neighbor {address} timers connect 1";
        }

        foreach (var address in internalPeers)
        {
            yield return $" neighbor {address} remote-as {router.Asn}";
            yield return $" neighbor {address} update-source {router.LoopbackAddress}";
            yield return $" neighbor {address} timers connect 1";
        }

        yield return " address-family ipv4 unicast";
        yield return $"  network {router.LoopbackAddress}/32";
        foreach (var source in GetProtocolsRedistributedInto("bgp"))
        {
            yield return $"  redistribute {source}";
        }

        foreach (var address in internalPeers)
        {
            yield return $"  neighbor {address} next-hop-self";
            if (router.AnnouncesInternalPeers)
            {
                yield return $"  network {address}/32";
            }
        }

        foreach (var (number, address) in externalPeers)
        {
            foreach (var policy in GetPolicies(number))
            {
                yield return $"  neighbor {address} {policy}";
            }
        }
    }

    private IEnumerable<string> GetPolicies(int neighbor)
    {
        if (router.AcceptsOwnAs)
        {
            yield return "allowas-in 1";
        }

        if (router.DefaultRouteOnlyTo.Contains(neighbor))
        {
            yield return "default-originate";
            yield return "route-map nothing out";
        }
        else if (router.OwnPrefixesOnlyTo.Contains(neighbor))
        {
            yield return "route-map own out";
        }
    }
}
