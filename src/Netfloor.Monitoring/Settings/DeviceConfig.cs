namespace Netfloor.Monitoring.Settings;

/// <summary>One device to poll, from the config, a <c>file_sd</c> file or a followed neighbour.</summary>
/// <param name="Target">The device's address, credentials and SNMP limits.</param>
/// <param name="Auth">The name of its credentials under <c>auths</c>.</param>
/// <param name="Name">The configured name, or null to use the device's sysName.</param>
internal sealed record DeviceConfig(SnmpTarget Target, string Auth, string? Name = null)
{
    /// <summary>Other names by which the device is known.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The line of the device's entry in the config file, or 0 if it has no entry there.</summary>
    public int Line { get; init; }

    /// <summary>In a cluster, only the instances that serve this group poll the device.</summary>
    public string PollerGroup { get; init; } = ClusterSettings.DefaultGroup;

    /// <summary>What the device is called until its name is known. It defaults to the address.</summary>
    public string Label
    {
        get => field ?? Target.Address.ToString();
        init;
    }

    /// <summary>
    /// Identifies the device. It includes the name of the credentials, because one address can serve several devices,
    /// each under its own community or context.
    /// </summary>
    public string Key => $"{Target.Address}/{Auth}";
}
