using System.Net;
using Netfloor.Monitoring.Polling;
using Netfloor.Output;
using Netfloor.Snmp;

namespace Netfloor.Setup;

/// <summary>
/// Prints what <c>init</c> has found and what the user should do next. Only the lines for prometheus.yml go to standard
/// output, so that they can be redirected to a file.
/// </summary>
internal static class InitOutput
{
    public static void PrintFindings(Terminal terminal, NetworkSurvey survey, ProposedPairs? pairs)
    {
        var routerCount = survey.Devices.Count(device => device.Reading is not null);
        var routers = DisplayFormat.Count(routerCount, "router");
        var links = DisplayFormat.Count(survey.Topology.Links.Count, "link");
        terminal.WriteErrorLine($"Found {routers} and {links}. {DescribePairs(pairs, routerCount)}");
        if (DiscoveredRoutingOutput.Summarize(survey.Topology) is { } routing)
        {
            terminal.WriteErrorLine(routing);
        }

        foreach (var device in survey.Devices.Where(device => device.Reading is null))
        {
            terminal.WriteErrorLine($"warning: {device.Name}: {device.Notes[0]}.");
        }

        var polledHosts = survey.Devices.Select(device => device.Config.Target.Address.Host);
        var unpolledNeighbors = survey.Topology.Strangers.Select(address => $"{address}").Except(polledHosts).ToList();
        if (unpolledNeighbors.Count > 0)
        {
            terminal.WriteErrorLine(
                $"Neighbours at {DisplayFormat.ShortList(unpolledNeighbors)} were not read. "
                    + "If they are routers, name them too, or pass --follow with their range."
            );
        }
    }

    public static void PrintStartInstructions(Terminal terminal, string configPath, IEnumerable<string> secretPaths)
    {
        var paths = string.Join(" and ", secretPaths.Prepend(configPath));
        terminal.WriteErrorLine($"Wrote {paths}. Start the service with:");
        terminal.WriteErrorLine($"  netfloor run --config {QuoteForShell(configPath)}");
    }

    public static void PrintPrometheusConfig(Terminal terminal, string rulesPath, HostPort listenAddress)
    {
        // Prometheus cannot scrape a wildcard address, so it gets this machine's name.
        var host = IPAddress.Parse(listenAddress.Host);
        var isWildcard = host.Equals(IPAddress.Any) || host.Equals(IPAddress.IPv6Any);
        var scrapeAddress = isWildcard ? listenAddress with { Host = Environment.MachineName } : listenAddress;
        var target = InitialConfig.QuoteIfNeeded($"{scrapeAddress}");
        terminal.WriteErrorLine("Then add these lines to prometheus.yml, and reload Prometheus:");
        terminal.WriteLine("rule_files:");
        terminal.WriteLine($"  - {InitialConfig.QuoteIfNeeded(rulesPath)}");
        terminal.WriteLine("scrape_configs:");
        terminal.WriteLine(
            $"  - {{job_name: netfloor, scrape_interval: 15s, static_configs: [{{targets: [{target}]}}]}}"
        );
    }

    private static string DescribePairs(ProposedPairs? pairs, int routerCount)
    {
        if (pairs is null)
        {
            return "There is no pair to propose.";
        }

        var pairCount = pairs.Sources.Count > 0 ? pairs.Sources.Count : routerCount - 1;
        return $"Proposed {DisplayFormat.Count(pairCount, "pair")}, each to {pairs.Hub}.";
    }

    private static string QuoteForShell(string path)
    {
        var isPlain = path.All(character => char.IsLetterOrDigit(character) || character is '/' or '.' or '-' or '_');
        return isPlain ? path : $"'{path.Replace("'", @"'\''")}'";
    }
}
