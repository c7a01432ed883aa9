using Netfloor.Formats.Importing;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Modelling;

/// <summary>
/// A service's network as its config and its history database describe it, without any polling. Commands open one to
/// report on or import into the history, and may do so while the service is running.
/// </summary>
internal sealed class StoredNetwork : IDisposable
{
    private readonly DateTimeOffset _openedAt;
    private readonly List<ConfiguredDevice> _devices;

    /// <summary>
    /// Wraps a store that is already open. Disposing of this object closes the store, so the service, which passes its
    /// own store, must not dispose of it.
    /// </summary>
    public StoredNetwork(ServiceConfig config, IHistoryStore store, DateTimeOffset now)
    {
        _openedAt = now;
        Config = config;
        Store = store;
        Topology = store.ReadTopology();
        _devices = FileSdSource
            .ReadAllDevices(config)
            .ConvertAll(device => new ConfiguredDevice(
                device,
                device.Name ?? Topology.DeviceNames.GetValueOrDefault(device.Key)
            ));
    }

    public ServiceConfig Config { get; }

    public IHistoryStore Store { get; }

    public StoredTopology Topology { get; }

    /// <summary>
    /// The network as the service last stored it, limited to the devices that the config still covers.
    /// </summary>
    public DiscoveredNetwork Discovered
    {
        get
        {
            var deviceNames = _devices.Select(device => device.Name).OfType<string>().ToHashSet();
            if (Config.Discovery.Follow is not null)
            {
                // The devices that were found by following neighbours are listed only in the database.
                deviceNames.UnionWith(Topology.DeviceNames.Values);
            }

            var cables = Topology
                .Links.Where(link => link.RetiredAt is null)
                .Select(link => link.ToCable())
                .Where(cable => cable.Ports.All(end => deviceNames.Contains(end.Device)));
            var retiredLinks = Topology
                .Links.Where(link => link.RetiredAt is not null)
                .Select(link => link.Name)
                .ToHashSet();
            return new DiscoveredNetwork(
                [.. deviceNames],
                [.. cables],
                retiredLinks,
                Topology.NonTransitDevices,
                Topology.Lineage,
                _openedAt
            )
            {
                HasUnnamedDevices = _devices.Exists(device => device.Name is null),
                PortLocations = Topology.PortLocations,
                Routing = Topology.Routing,
                Conditions = Topology.Conditions,
            };
        }
    }

    /// <summary>Whether the config lists devices, but the service has not yet stored any link.</summary>
    public bool IsAwaitingDiscovery => _devices.Count > 0 && Topology.Links.Count == 0;

    /// <summary>Reads a config file, and opens the SQLite or PostgreSQL history that it names.</summary>
    /// <param name="configFile">The path of the service's config.</param>
    /// <param name="time">The clock.</param>
    /// <param name="mustExist">Whether a missing history is an error. If false, an empty one is created.</param>
    public static StoredNetwork Open(string configFile, TimeProvider time, bool mustExist)
    {
        var config = ConfigReader.Read(configFile, time, needsSecrets: false);
        if (mustExist && config.Cluster is null)
        {
            RequireSqliteFile(config);
        }

        IHistoryStore store = config.Cluster is { } cluster
            ? PostgresHistory.Open(cluster.Database, mustExist: mustExist)
            : SqliteHistoryStore.Open(config.DataFolder, asService: false);
        return new StoredNetwork(config, store, time.GetUtcNow());
    }

    /// <summary>Returns the path of the SQLite history file.</summary>
    /// <exception cref="InputException">The file does not exist or cannot be reached.</exception>
    public static string RequireSqliteFile(ServiceConfig config)
    {
        var path = Path.Combine(config.DataFolder, SqliteHistoryStore.FileName);
        if (!File.Exists(path))
        {
            throw new InputException(
                config.File,
                $"there is no history in {config.DataFolder}, or it cannot be read",
                "Check data_dir, or run the service or an import first"
            );
        }

        return path;
    }

    /// <summary>Creates a finder that maps the names in an outage log to current and former components.</summary>
    /// <param name="keepsUnmatched">
    /// Whether to accept a name with a kind prefix, such as <c>link:NAME</c>, even if it matches no known component.
    /// </param>
    public ComponentFinder CreateComponentFinder(bool keepsUnmatched)
    {
        var discovered = Discovered;
        var ignoredWarnings = new ProblemCollector(Config.File);
        var spec = LiveSpecBuilder.Build(discovered, Config, ignoredWarnings, ignoredWarnings);
        var currentComponents = spec.ToNetwork().Components.ToHashSet();
        if (IsAwaitingDiscovery)
        {
            // Until links have been discovered, a port can be matched only to a link that the config names in full.
            currentComponents.UnionWith(ListFullyNamedConfigLinks());
        }

        var formerComponents = Store
            .ReadComponents()
            .Concat(discovered.RetiredLinks.Select(ComponentId.Link))
            .Where(id => !currentComponents.Contains(id))
            .ToList();
        var formerLinkNames = formerComponents
            .Where(id => id.Kind == ComponentKind.Link)
            .Select(id => id.Name)
            .ToHashSet();
        var deviceAliases = _devices
            .Where(device => device.Name is not null)
            .SelectMany(device => ListAliases(device.Config), (device, alias) => (alias, device.Name!));
        return new ComponentFinder([.. currentComponents.Union(formerComponents)], deviceAliases, formerLinkNames)
        {
            Fallback = name => ResolveUnmatchedName(name, keepsUnmatched),
        };
    }

    public void Dispose() => Store.Dispose();

    private static IEnumerable<string> ListAliases(DeviceConfig device) =>
        [.. device.Aliases, device.Target.Address.Host, $"{device.Target.Address}"];

    private IEnumerable<ComponentId> ListFullyNamedConfigLinks() =>
        Config
            .Network.Links.Where(link => !link.IsRetired)
            .Select(link => CableNames.ParseEnds(link.Name))
            .Where(ends => ends.Length == 2)
            .Select(ends => ComponentId.Link(new Cable(ends[0], ends[1]).Name));

    private ComponentId? ResolveUnmatchedName(string name, bool keepsUnmatched)
    {
        bool MayBeDiscoveredLater(ComponentId id) => IsAwaitingDiscovery && HasDiscoverableName(id);
        if (ComponentId.FromText(name) is { } prefixed && (keepsUnmatched || MayBeDiscoveredLater(prefixed)))
        {
            return prefixed;
        }

        var link = ComponentId.Link(name);
        return MayBeDiscoveredLater(link) ? link : null;
    }

    /// <summary>
    /// Returns whether discovery could produce this name. Before the first discovery, such as when an export is
    /// imported on a new machine, the form of a name is all that can be checked.
    /// </summary>
    private bool HasDiscoverableName(ComponentId id) =>
        id.Kind switch
        {
            ComponentKind.Node => MayBeConfiguredDevice(id.Name),
            // A discovered link is named DEVICE:PORT--DEVICE:PORT, with its ends in ordinal order.
            ComponentKind.Link => id.Name.Split("--") is [var firstEnd, var secondEnd]
                && string.CompareOrdinal(firstEnd, secondEnd) <= 0
                && MayBePortOfConfiguredDevice(firstEnd)
                && MayBePortOfConfiguredDevice(secondEnd),
            _ => false,
        };

    private bool MayBePortOfConfiguredDevice(string end) =>
        end.Split(':', 2) is [var deviceName, _] && MayBeConfiguredDevice(deviceName);

    private bool MayBeConfiguredDevice(string name) =>
        _devices.Exists(device => device.Name is null || device.Name == name);

    /// <summary>
    /// A device from the config, with its configured or stored name. The name is null if it has neither.
    /// </summary>
    private sealed record ConfiguredDevice(DeviceConfig Config, string? Name);
}
