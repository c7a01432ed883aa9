using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;

namespace Netfloor.Service;

/// <summary>Reloads the config file. Either all of the new config is put to use, or none of it.</summary>
internal sealed class ConfigReloader(
    CurrentConfig config,
    DeviceList devices,
    TrapListener traps,
    IServiceResults results,
    TimeProvider time,
    ILogger<ConfigReloader> log
) : IDisposable
{
    private readonly SemaphoreSlim _reloadLock = new(1);

    /// <summary>Reloads the config, and completes once no bound of the old config is served any more.</summary>
    /// <returns>The errors for which the new config was refused, or null if it is in use.</returns>
    public async Task<string?> ReloadAsync()
    {
        await _reloadLock.WaitAsync();
        try
        {
            await ReadAndApplyAsync();
            config.LoadedAt = time.GetUtcNow();
            config.ReloadFailure = null;
            return null;
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            foreach (var line in failure.Message.Split('\n'))
            {
                log.ReloadRefused(line);
            }

            config.ReloadFailure = failure.Message;
            return failure.Message;
        }
        finally
        {
            _reloadLock.Release();
        }
    }

    public void Dispose() => _reloadLock.Dispose();

    private static string? FindChangeThatNeedsRestart(ServiceConfig old, ServiceConfig reloaded)
    {
        if (!old.Listen.Equals(reloaded.Listen))
        {
            return "'listen'";
        }

        if (old.DataFolder != reloaded.DataFolder)
        {
            return "'data_dir'";
        }

        if (old.Cluster?.Database != reloaded.Cluster?.Database)
        {
            return "'storage'";
        }

        if (
            old.Cluster is { } oldCluster
            && reloaded.Cluster is { } cluster
            && (oldCluster.Instance != cluster.Instance || !oldCluster.PollerGroups.SequenceEqual(cluster.PollerGroups))
        )
        {
            return "'cluster'";
        }

        if (!Equals(old.Traps?.Listen, reloaded.Traps?.Listen))
        {
            return "'traps.listen'";
        }

        var hadTls = old.Web.Certificate is not null;
        var hasTls = reloaded.Web.Certificate is not null;
        return hadTls == hasTls ? null : "whether there is TLS";
    }

    private async Task ReadAndApplyAsync()
    {
        var reloaded = ConfigReader.Read(config.Value.File, time);
        if (FindChangeThatNeedsRestart(config.Value, reloaded) is { } setting)
        {
            throw new InputException(
                reloaded.File,
                $"a reload cannot change {setting}",
                "Restart netfloor, or change it back"
            );
        }

        // The device list goes first, since it reads the file_sd files and is the last step that can refuse.
        devices.ApplyConfig(reloaded);
        traps.ApplySettings(reloaded.Traps);
        config.Replace(reloaded);
        await results.CatchUpAsync();

        log.Reloaded(reloaded.File);
        foreach (var warning in reloaded.Warnings)
        {
            log.Warning(warning.ToString());
        }
    }
}
