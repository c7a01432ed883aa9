namespace Netfloor.Monitoring.Settings;

/// <summary>Holds the config that the service runs on, which a reload may replace at any time.</summary>
/// <remarks>Read it once for each piece of work, so that the work does not mix two configs.</remarks>
internal sealed class CurrentConfig(ServiceConfig initial, DateTimeOffset loadedAt)
{
    public VersionedConfig Latest { get; private set; } = new(initial, Version: 0);

    public ServiceConfig Value => Latest.Config;

    /// <summary>When the config was last loaded successfully.</summary>
    public DateTimeOffset LoadedAt { get; set; } = loadedAt;

    /// <summary>Why the last reload was refused, or null if it succeeded.</summary>
    public string? ReloadFailure { get; set; }

    /// <summary>Puts a reloaded config to use. Only one thread may call this at a time.</summary>
    public void Replace(ServiceConfig config) => Latest = new VersionedConfig(config, Latest.Version + 1);
}

/// <summary>A config, with the number of reloads that led to it.</summary>
internal sealed record VersionedConfig(ServiceConfig Config, long Version);
