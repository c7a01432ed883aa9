using System.Net;

namespace Netfloor.Monitoring.Settings;

/// <summary>Checks a config that has been read for errors and warnings that involve more than one key.</summary>
internal static class ConfigChecks
{
    /// <param name="config">The config to check.</param>
    /// <param name="areAllDeviceNamesKnown">Whether the config itself names every device that will be polled.</param>
    /// <param name="root">The reader of the file's top level, which receives the problems.</param>
    public static void Run(ServiceConfig config, bool areAllDeviceNamesKnown, MappingReader root)
    {
        CheckNetwork(config, areAllDeviceNamesKnown, root);
        WarnOfPollerGroupsWithoutCluster(config, root);
        WarnOfExposedListener(config, root);
    }

    private static void CheckNetwork(ServiceConfig config, bool areAllDeviceNamesKnown, MappingReader root)
    {
        var network = config.Network;
        var problems = root.Problems;
        NetworkSpecChecks.CheckNames(network, problems);
        NetworkSpecChecks.CheckUnique(
            config.Maintenance,
            window => $"maintenance window '{window.Name}'",
            window => window.Line,
            problems
        );

        // After another error, the lists may be empty only because their entries could not be read.
        var hasDevicesOrLinks = config.Devices.Count > 0 || network.Links.Count > 0;
        if (!hasDevicesOrLinks && config.FileSd.Count == 0 && problems.ErrorCount == 0)
        {
            problems.AddError(
                Math.Max(1, root.GetLine("devices")),
                "there is nothing to watch",
                "List the routers under 'devices', as in '- {address: 192.0.2.1, auth: NAME}'"
            );
        }

        if (areAllDeviceNamesKnown && hasDevicesOrLinks)
        {
            var nodeNames = config.Devices.Select(device => device.Name!).Concat(network.NodeNames).ToHashSet();
            NetworkSpecChecks.CheckPairEnds(network.Pairs, nodeNames, "add it under 'devices'", problems);
        }

        foreach (var link in network.Links.Where(link => link.From is null && !CanNameDiscoveredLink(link.Name)))
        {
            problems.AddError(
                link.Line,
                $"{link.Id} has no ends, and no discovered link can have that name",
                "Add 'from' and 'to', or name it DEVICE:PORT--DEVICE:PORT"
            );
        }

        if (network.Pairs.Count == 0)
        {
            problems.AddWarning(
                0,
                "there are no pairs, so history is kept but no bound is computed",
                "List some under 'pairs'"
            );
        }
    }

    private static bool CanNameDiscoveredLink(string name) =>
        name.Contains("--", StringComparison.Ordinal) || CableNames.ParseEnds(name).Length > 0;

    private static void WarnOfPollerGroupsWithoutCluster(ServiceConfig config, MappingReader root)
    {
        var groupedDevice = config.Devices.FirstOrDefault(device => device.PollerGroup != ClusterSettings.DefaultGroup);
        if (!root.HasValue("storage") && groupedDevice is not null)
        {
            root.Problems.AddWarning(
                groupedDevice.Line,
                "'poller_group' does nothing without a cluster, so this service polls every device",
                "Set storage.postgres, or remove it"
            );
        }
    }

    private static void WarnOfExposedListener(ServiceConfig config, MappingReader root)
    {
        if (IPAddress.IsLoopback(config.Listen.Address))
        {
            return;
        }

        if (!config.Web.NeedsCredentials)
        {
            root.Problems.AddWarning(
                root.GetLine("listen"),
                "anyone who can reach this address can read the topology",
                "Set web.bearer_token or web.basic_auth"
            );
        }
        else if (config.Web.Certificate is null)
        {
            root.Problems.AddWarning(
                root.GetLine("listen"),
                "passwords and tokens cross the network in clear",
                "Set web.tls"
            );
        }
    }
}
