using System.Reflection;

namespace Netfloor.Monitoring.Settings;

internal static class Release
{
    /// <summary>The one that is running.</summary>
    public static string Version { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
        ?? "";
}
