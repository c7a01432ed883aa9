namespace Netfloor.Output;

/// <summary>The plugin states that the user has chosen for three special conditions of a pair.</summary>
/// <param name="Unproven">The worst state for a bound that is under its target only because history is short.</param>
/// <param name="Maintenance">The worst state for a live problem that declared maintenance alone explains.</param>
/// <param name="RedundancyLost">The best state that a pair can have once it has lost redundancy.</param>
internal sealed record CheckSeverities(PluginStatus Unproven, PluginStatus Maintenance, PluginStatus RedundancyLost);
