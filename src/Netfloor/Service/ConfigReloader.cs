using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;

namespace Netfloor.Service;

/// <summary>Puts a changed config to use: all of it, or none.</summary>
internal sealed class ConfigReloader(
    CurrentConfig config,
    DeviceList devices,
    TrapListener traps,
    IServiceResults results,
    TimeProvider time,
    ILogger<ConfigReloader> log
) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    /// <returns>The errors, or null if there were none.</returns>
    public async Task<string?> ReloadAsync()
    {
        await _turn.WaitAsync();
        try
        {
            var fresh = ConfigReader.Read(config.Value.File, time);
            RefuseWhatNeedsARestart(config.Value, fresh);
            devices.ApplyConfig(fresh);
            traps.ApplySettings(fresh.Traps);
            config.Value = fresh;
            await results.CatchUpAsync();
            log.Reloaded(fresh.File);
            fresh.Warnings.ToList().ForEach(warning => log.Warning(warning.ToString()));
            config.LoadedAt = time.GetUtcNow();
            return config.ReloadFailure = null;
        }
        catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
        {
            Array.ForEach(failure.Message.Split('\n'), log.ReloadRefused);
            return config.ReloadFailure = failure.Message;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private static void RefuseWhatNeedsARestart(ServiceConfig old, ServiceConfig fresh)
    {
        var changed =
            !old.Listen.Equals(fresh.Listen) ? "'listen'"
            : old.DataFolder != fresh.DataFolder ? "'data_dir'"
            : old.Cluster?.Database != fresh.Cluster?.Database ? "'storage'"
            : old.Cluster is { } cluster
            && (
                cluster.Instance != fresh.Cluster!.Instance
                || !cluster.PollerGroups.SequenceEqual(fresh.Cluster.PollerGroups)
            )
                ? "'cluster'"
            : !Equals(old.Traps?.Listen, fresh.Traps?.Listen) ? "'traps.listen'"
            : old.Web.Certificate is null != fresh.Web.Certificate is null ? "whether there is TLS"
            : null;
        if (changed is not null)
        {
            throw new InputException(
                fresh.File,
                $"a reload cannot change {changed}",
                "Restart netfloor, or change it back"
            );
        }
    }
}
