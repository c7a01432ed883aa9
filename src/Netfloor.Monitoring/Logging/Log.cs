using Microsoft.Extensions.Logging;

namespace Netfloor.Monitoring.Logging;

/// <summary>The service's log messages.</summary>
/// <remarks>
/// In the JSON log, the event id and each placeholder are fields that users may filter on. So an id is never reused,
/// and a placeholder is never renamed.
/// </remarks>
internal static partial class Log
{
    [LoggerMessage(
        1,
        LogLevel.Information,
        "Listening on {Url} (devices: {Devices}, entries under pairs: {Pairs}), with history in {Folder}"
    )]
    public static partial void Started(this ILogger log, string url, int devices, int pairs, string folder);

    [LoggerMessage(EventId = 2, Message = "Device {Device} at {Address}: {News}")]
    public static partial void DeviceChanged(
        this ILogger log,
        LogLevel level,
        string device,
        HostPort address,
        string news
    );

    [LoggerMessage(3, LogLevel.Warning, "Device {Device}: {Warning}")]
    public static partial void DeviceWarning(this ILogger log, string device, string warning);

    [LoggerMessage(EventId = 4, Message = "Device {Device} is {State}")]
    public static partial void DeviceStateChanged(this ILogger log, LogLevel level, string device, string state);

    [LoggerMessage(5, LogLevel.Information, "Link {Link} found")]
    public static partial void LinkFound(this ILogger log, string link);

    [LoggerMessage(EventId = 6, Message = "Link {Link} is {State}")]
    public static partial void LinkChanged(this ILogger log, LogLevel level, string link, string state);

    [LoggerMessage(7, LogLevel.Information, "Link {Link} retired, its history kept: {Reason}")]
    public static partial void LinkRetired(this ILogger log, string link, string reason);

    [LoggerMessage(EventId = 8, Message = "History: {News}")]
    public static partial void StorageChanged(this ILogger log, LogLevel level, string news);

    /// <summary>Logs a failed job. The exception is given only if it is unexpected, and its stack of use.</summary>
    [LoggerMessage(9, LogLevel.Error, "The {Task} job failed: {Cause}")]
    public static partial void JobFailed(this ILogger log, string task, string cause, Exception? exception);

    [LoggerMessage(10, LogLevel.Warning, "{Warning}")]
    public static partial void Warning(this ILogger log, string warning);

    [LoggerMessage(
        EventId = 11,
        Message = "Pair {Pair} is {Standing} its target of {Target}: the {View} lower bound is {Bound}"
    )]
    public static partial void PairChanged(
        this ILogger log,
        LogLevel level,
        string pair,
        string standing,
        string target,
        string view,
        string bound
    );

    [LoggerMessage(
        12,
        LogLevel.Information,
        "Receiving traps and informs on {Address}, with the engine id 0x{EngineId}"
    )]
    public static partial void ReceivingTraps(this ILogger log, string address, string engineId);

    [LoggerMessage(
        13,
        LogLevel.Warning,
        "{Components} have failed together {Times} times and share no risk group. 'netfloor report' shows the effect"
    )]
    public static partial void SuspectFound(this ILogger log, string components, int times);

    [LoggerMessage(14, LogLevel.Warning, "Maintenance {Window} from {Start} would leave pair {Pair} {Effect}")]
    public static partial void MaintenanceRisk(
        this ILogger log,
        string window,
        string start,
        string pair,
        string effect
    );

    [LoggerMessage(15, LogLevel.Warning, "The clock was set by {Seconds:0} s. Records start anew, and none is lost")]
    public static partial void ClockStepped(this ILogger log, double seconds);

    [LoggerMessage(16, LogLevel.Information, "Reloaded {File}")]
    public static partial void Reloaded(this ILogger log, string file);

    [LoggerMessage(17, LogLevel.Error, "The old config goes on: {Problem}")]
    public static partial void ReloadRefused(this ILogger log, string problem);

    [LoggerMessage(18, LogLevel.Information, "Device {Old} is now called {Device}, and its links keep their history")]
    public static partial void DeviceRenamed(this ILogger log, string old, string device);

    [LoggerMessage(19, LogLevel.Information, "Pair {Pair} is unproven for want of history. {Advice}")]
    public static partial void TargetUnproven(this ILogger log, string pair, string advice);

    [LoggerMessage(EventId = 20, Message = "Pair {Pair} {News}")]
    public static partial void RedundancyChanged(this ILogger log, LogLevel level, string pair, string news);

    [LoggerMessage(21, LogLevel.Debug, "{Milliseconds} ms after the change, {Stage}")]
    public static partial void StageReached(this ILogger log, long milliseconds, string stage);

    [LoggerMessage(EventId = 22, Message = "Cluster: {News}")]
    public static partial void ClusterChanged(this ILogger log, LogLevel level, string news);

    [LoggerMessage(EventId = 28, Message = "Pair {Pair} {News}")]
    public static partial void ForwardingChanged(this ILogger log, LogLevel level, string pair, string news);

    [LoggerMessage(30, LogLevel.Error, "An unexpected error ended {Activity}. This is a bug in netfloor")]
    public static partial void UnexpectedError(this ILogger log, string activity, Exception exception);

    [LoggerMessage(31, LogLevel.Critical, "The service is stopping, because its {Worker} has crashed")]
    public static partial void WorkerCrashed(this ILogger log, string worker, Exception exception);
}
