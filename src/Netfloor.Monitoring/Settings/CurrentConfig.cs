namespace Netfloor.Monitoring.Settings;

/// <summary>The config that the service runs on now. Replaced whole, so a reader takes it once for each piece of work.</summary>
internal sealed class CurrentConfig(ServiceConfig initial, DateTimeOffset loadedAt)
{
    public ServiceConfig Value { get; set; } = initial;

    public DateTimeOffset LoadedAt { get; set; } = loadedAt;

    /// <summary>Why the last reload was refused, if it was.</summary>
    public string? ReloadFailure { get; set; }
}
