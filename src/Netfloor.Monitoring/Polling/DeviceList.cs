using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>The devices to poll: those in the config, in file_sd files, and found by following neighbours.</summary>
/// <remarks>Its lists are replaced and never edited, so any thread may read them.</remarks>
internal sealed class DeviceList : IDisposable
{
    private readonly Lock _lock = new();
    private readonly SemaphoreSlim _followLock = new(1);
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private NeighborFollower _follower;
    private List<DeviceConfig> _listed;
    private List<DeviceConfig> _followed;
    private string _fileFingerprints = "";

    public DeviceList(ServiceConfig config, IHistoryStore store, TimeProvider time, ILogger<DeviceList> log)
    {
        Config = config;
        _log = log;
        _time = time;
        _follower = new NeighborFollower(config.Discovery.Follow, time);
        _listed = FileSdSource.ReadAllDevices(config);

        // No neighbour points to a followed device that is down, so such a device is remembered while it has a link.
        var stored = store.ReadTopology();
        var linkedNames = stored
            .Links.Where(link => link.RetiredAt is null)
            .SelectMany(link => new[] { link.From, link.To })
            .ToHashSet();
        var linkedKeys = stored
            .DeviceNames.Where(entry => linkedNames.Contains(entry.Value))
            .Select(entry => entry.Key);
        _followed = RestoreFollowedDevices(linkedKeys);
    }

    public ServiceConfig Config { get; private set; }

    public IReadOnlyList<DeviceConfig> Devices =>
        [
            .. _listed,
            .. _followed.ExceptBy(_listed.Select(device => device.Target.Address), device => device.Target.Address),
        ];

    /// <summary>The devices of the config and of file_sd files, without those found by following.</summary>
    public IReadOnlyList<DeviceConfig> Listed => _listed;

    /// <summary>Rises whenever the devices or the config may have changed.</summary>
    public long Version { get; private set; }

    /// <summary>The number of errors that the last reading of the file_sd files found.</summary>
    public int FileErrors { get; private set; }

    /// <summary>Applies a reloaded config. A followed device stays if the new config allows following it.</summary>
    /// <exception cref="InputException">A file_sd file has errors, and nothing has been changed.</exception>
    public void ApplyConfig(ServiceConfig config)
    {
        lock (_lock)
        {
            _listed = FileSdSource.ReadAllDevices(config);
            _follower = new NeighborFollower(config.Discovery.Follow, _time);
            Config = config;
            FileErrors = 0;
            _followed = RestoreFollowedDevices(_followed.Select(device => device.Key));
            Version++;
        }
    }

    /// <summary>Adds devices that another instance has found by following, if this config allows them too.</summary>
    public void AddFollowedDevices(IReadOnlyList<string> keys)
    {
        if (Config.Discovery.Follow is null || keys.Count == 0)
        {
            return;
        }

        lock (_lock)
        {
            var knownAddresses = Devices.Select(device => device.Target.Address);
            AddFollowed([.. RestoreFollowedDevices(keys).ExceptBy(knownAddresses, device => device.Target.Address)]);
        }
    }

    /// <summary>Reads the file_sd files again if any has changed. After an error, the last good list stays.</summary>
    /// <returns>Whether the list has been replaced.</returns>
    public bool ReloadChangedFiles()
    {
        lock (_lock)
        {
            try
            {
                var files = Config.FileSd.SelectMany(source => source.ListFiles());
                var fingerprints = string.Join('\n', files.Select(GetFingerprint));
                if (fingerprints == _fileFingerprints)
                {
                    return false;
                }

                _fileFingerprints = fingerprints;
                _listed = FileSdSource.ReadAllDevices(Config, warning => _log.Warning(warning.ToString()));
                FileErrors = 0;
                Version++;
                return true;
            }
            catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
            {
                FileErrors = failure is InputException invalid ? invalid.Problems.Count : 1;
                _log.Warning($"The last good list of devices stands. {failure.Message.Split('\n')[0]}");
                return false;
            }
        }
    }

    /// <summary>Tries the addresses that the neighbours of these devices advertise, and adds what answers.</summary>
    /// <returns>Whether any device was added. It is false at once if another call is under way.</returns>
    public async Task<bool> FollowNeighborsAsync(IEnumerable<DeviceProbe> probes, CancellationToken cancel)
    {
        if (Config.Discovery.Follow is null || !await _followLock.WaitAsync(TimeSpan.Zero, cancel))
        {
            return false;
        }

        try
        {
            var readDevices = new List<Device>();
            foreach (var probe in probes)
            {
                if (probe.Reading is { } reading)
                {
                    readDevices.Add(new Device(probe.Name, reading) { Aliases = probe.Config.Aliases });
                }
            }

            var unpolledNeighbors = TopologyBuilder.Build(readDevices, Config.Discovery.Rules, []).Strangers;
            var found = await _follower.FollowAsync(unpolledNeighbors, Devices, cancel);
            AddFollowed(found);
            return found.Count > 0;
        }
        finally
        {
            _followLock.Release();
        }
    }

    public void Dispose() => _followLock.Dispose();

    // Symbolic links are resolved, since Kubernetes swaps a mounted file by pointing a link elsewhere.
    private static string GetFingerprint(string path)
    {
        if (!File.Exists(path))
        {
            return path;
        }

        var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
        return $"{path} {file.LastWriteTimeUtc.Ticks} {file.Length}";
    }

    private List<DeviceConfig> RestoreFollowedDevices(IEnumerable<string> keys) =>
        [.. keys.Select(_follower.RestoreDevice).OfType<DeviceConfig>()];

    private void AddFollowed(IReadOnlyList<DeviceConfig> found)
    {
        lock (_lock)
        {
            _followed = [.. _followed.UnionBy(found, device => device.Key)];
            Version += found.Count;
        }
    }
}
