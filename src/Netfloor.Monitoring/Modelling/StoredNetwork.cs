using Netfloor.Formats.Importing;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Modelling;

/// <summary>A service's config and history, opened by a command while the service may be running.</summary>
internal sealed class StoredNetwork : IDisposable
{
    private readonly DateTimeOffset _openedAt;
    private readonly List<(DeviceConfig Config, string? Name)> _devices;

    /// <summary>The service itself passes its own store, and does not dispose of this.</summary>
    public StoredNetwork(ServiceConfig config, IHistoryStore store, DateTimeOffset now)
    {
        _openedAt = now;
        Config = config;
        Store = store;
        Topology = store.ReadTopology();
        _devices = FileSdSource
            .ReadAllDevices(config)
            .ConvertAll(device => (device, device.Name ?? Topology.DeviceNames.GetValueOrDefault(device.Key)));
    }

    public ServiceConfig Config { get; }

    public IHistoryStore Store { get; }

    public StoredTopology Topology { get; }

    /// <summary>As the service last saw it.</summary>
    public DiscoveredNetwork Discovered
    {
        get
        {
            var names = _devices
                .Select(device => device.Name)
                .OfType<string>()
                .Concat(Config.Discovery.Follow is null ? [] : Topology.DeviceNames.Values)
                .ToHashSet();
            var cables = Topology
                .Links.Where(link => link.RetiredAt is null)
                .Select(link => link.ToCable())
                .Where(cable => cable.Ports.All(end => names.Contains(end.Device)));
            var retired = Topology
                .Links.Where(link => link.RetiredAt is not null)
                .Select(link => link.Name)
                .ToHashSet();
            return new DiscoveredNetwork(
                [.. names],
                [.. cables],
                retired,
                Topology.NonTransitDevices,
                Topology.Lineage,
                _openedAt
            )
            {
                HasUnnamedDevices = _devices.Exists(device => device.Name is null),
                PortLocations = Topology.PortLocations,
            };
        }
    }

    /// <summary>The config has routers whose links no run of the service has found yet.</summary>
    public bool IsAwaitingDiscovery => _devices.Count > 0 && Topology.Links.Count == 0;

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

    /// <exception cref="InputException">There is none.</exception>
    public static string RequireSqliteFile(ServiceConfig config) =>
        Path.Combine(config.DataFolder, SqliteHistoryStore.FileName) is var path && File.Exists(path)
            ? path
            : throw new InputException(
                config.File,
                $"there is no history in {config.DataFolder}, or it cannot be read",
                "Check data_dir, or run the service or an import first"
            );

    /// <param name="keepsUnmatched">Whether any name with a prefix is taken as it stands.</param>
    public ComponentFinder CreateComponentFinder(bool keepsUnmatched)
    {
        var cabling = Discovered;
        var unheard = new ProblemCollector(Config.File);
        var inUse = LiveSpecBuilder.Build(cabling, Config, unheard, unheard).ToNetwork().Components.ToHashSet();

        // Before the first discovery, the links that the config names in full are all that a port can be matched to.
        inUse.UnionWith(
            from link in Config.Network.Links
            where IsAwaitingDiscovery && !link.IsRetired && CableNames.ParseEnds(link.Name).Length == 2
            select ComponentId.Link(
                new Cable(CableNames.ParseEnds(link.Name)[0], CableNames.ParseEnds(link.Name)[1]).Name
            )
        );
        var others = Store
            .ReadComponents()
            .Concat(cabling.RetiredLinks.Select(ComponentId.Link))
            .Where(id => !inUse.Contains(id))
            .ToList();
        var otherNames = _devices
            .Where(device => device.Name is not null)
            .SelectMany(
                device =>
                    device
                        .Config.Aliases.Append(device.Config.Target.Address.Host)
                        .Append($"{device.Config.Target.Address}"),
                (device, other) => (other, device.Name!)
            );
        return new ComponentFinder(
            [.. inUse.Union(others)],
            otherNames,
            others.Where(id => id.Kind == ComponentKind.Link).Select(id => id.Name).ToHashSet()
        )
        {
            Fallback = name =>
                ComponentId.FromText(name) is { } id && (keepsUnmatched || (IsAwaitingDiscovery && MayBeFound(id))) ? id
                : IsAwaitingDiscovery && MayBeFound(ComponentId.Link(name)) ? ComponentId.Link(name)
                : null,
        };
    }

    public void Dispose() => Store.Dispose();

    // Before the first discovery, as when an export is taken to a new machine, a name can only be judged by its form.
    private bool MayBeFound(ComponentId id) =>
        id.Kind switch
        {
            ComponentKind.Node => _devices.Exists(device => device.Name is null || device.Name == id.Name),
            ComponentKind.Link => id.Name.Split("--") is [var one, var other]
                && string.CompareOrdinal(one, other) <= 0
                && Array.TrueForAll([one, other], end =>
                    end.Split(':', 2) is [var device, _] && MayBeFound(ComponentId.Node(device))
                ),
            _ => false,
        };
}
