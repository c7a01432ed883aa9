namespace Netfloor.Output;

/// <summary>The states of a Nagios plugin. A state's value is the exit code, and its name starts the output.</summary>
internal enum PluginStatus
{
    Ok = 0,
    Warning = 1,
    Critical = 2,
    Unknown = 3,
}
