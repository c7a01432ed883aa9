using System.Reflection;

namespace Netfloor.Monitoring.Settings;

/// <summary>Identifies the release of netfloor that is running.</summary>
internal static class Release
{
    /// <summary>The assembly's informational version, or an empty string if it has none.</summary>
    public static string Version { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? "";
}
