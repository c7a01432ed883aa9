using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Which devices the service polls: those listed, those in file_sd files, and those found by following neighbours.</summary>
internal sealed class DeviceList : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _following = new(1);
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private NeighborFollower _follower;
    private List<DeviceConfig> _listed;
    private List<DeviceConfig> _followed;
    private string _fileStamps = "";

    public DeviceList(ServiceConfig config, IHistoryStore store, TimeProvider time, ILogger<DeviceList> log)
    {
        Config = config;
        _log = log;
        _time = time;
        _follower = new NeighborFollower(config.Discovery.Follow, time);
        _listed = FileSdSource.ReadAllDevices(config);

        // A followed device that is down now has no neighbour to point to it, so it is remembered while it has a link.
        var stored = store.ReadTopology();
        var linked = stored
            .Links.Where(link => link.RetiredAt is null)
            .SelectMany(link => new[] { link.From, link.To })
            .ToHashSet();
        _followed =
        [
            .. stored
                .DeviceNames.Where(device => linked.Contains(device.Value))
                .Select(device => _follower.RestoreDevice(device.Key))
                .OfType<DeviceConfig>(),
        ];
    }

    public ServiceConfig Config { get; private set; }

    public IReadOnlyList<DeviceConfig> Devices =>
        [
            .. _listed,
            .. _followed.ExceptBy(_listed.Select(device => device.Target.Address), device => device.Target.Address),
        ];

    /// <summary>Without those that were found by following.</summary>
    public IReadOnlyList<DeviceConfig> Listed => _listed;

    /// <summary>Rises when the devices or their config may have changed.</summary>
    public long Version { get; private set; }

    public int FileErrors { get; private set; }

    /// <summary>Takes a reloaded config. A followed device stays if it may still be followed.</summary>
    /// <exception cref="InputException">A file_sd file has errors, and nothing has changed.</exception>
    public void ApplyConfig(ServiceConfig config)
    {
        lock (_gate)
        {
            _listed = FileSdSource.ReadAllDevices(config);
            _follower = new NeighborFollower(config.Discovery.Follow, _time);
            Config = config;
            FileErrors = 0;
            _followed = [.. _followed.Select(device => _follower.RestoreDevice(device.Key)).OfType<DeviceConfig>()];
            Version++;
        }
    }

    /// <summary>Takes in devices that another instance has found by following, where this config allows that too.</summary>
    public void AddFollowedDevices(IReadOnlyList<string> keys)
    {
        if (Config.Discovery.Follow is null || keys.Count == 0)
        {
            return;
        }

        lock (_gate)
        {
            var known = Devices.Select(device => device.Target.Address).ToHashSet();
            Follow([
                .. keys.Select(_follower.RestoreDevice)
                    .OfType<DeviceConfig>()
                    .Where(device => known.Add(device.Target.Address)),
            ]);
        }
    }

    /// <summary>Whether a file_sd file has changed and was read. After an error, the last good list stands.</summary>
    public bool ReloadChangedFiles()
    {
        lock (_gate)
        {
            try
            {
                var stamps = string.Join('\n', Config.FileSd.SelectMany(source => source.ListFiles()).Select(Stamp));
                if (stamps == _fileStamps)
                {
                    return false;
                }

                _fileStamps = stamps;
                (_listed, FileErrors) = (FileSdSource.ReadAllDevices(Config, warning => _log.Warning($"{warning}")), 0);
                Version++;
                return true;
            }
            catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
            {
                FileErrors = (failure as InputException)?.Problems.Count ?? 1;
                _log.Warning($"The last good list of devices stands. {failure.Message.Split('\n')[0]}");
                return false;
            }
        }
    }

    /// <summary>Whether the neighbours of these devices have led to new ones.</summary>
    public async Task<bool> FollowNeighborsAsync(IEnumerable<DeviceProbe> probes, CancellationToken cancel)
    {
        if (Config.Discovery.Follow is null || !await _following.WaitAsync(0, cancel))
        {
            return false;
        }

        try
        {
            List<Device> read =
            [
                .. probes
                    .Where(probe => probe.Reading is not null)
                    .Select(probe => new Device(probe.Name, probe.Reading!) { Aliases = probe.Config.Aliases }),
            ];
            var found = await _follower.FollowAsync(
                TopologyBuilder.Build(read, Config.Discovery.Rules, []).Strangers,
                Devices,
                cancel
            );
            Follow(found);
            return found.Count > 0;
        }
        finally
        {
            _following.Release();
        }
    }

    public void Dispose() => _following.Dispose();

    private void Follow(IReadOnlyList<DeviceConfig> found)
    {
        lock (_gate)
        {
            _followed = [.. _followed.UnionBy(found, device => device.Key)];
            Version += found.Count;
        }
    }

    // Through a link, since a mounted config is swapped by pointing one elsewhere.
    private static string Stamp(string path)
    {
        var file = File.Exists(path)
            ? File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path)
            : null;
        return $"{path} {file?.LastWriteTimeUtc.Ticks} {file?.Length}";
    }
}
