using Netfloor.Demo;

namespace Netfloor.Testing;

internal static class SimulatedRing
{
    /// <summary>Routers r1 to r8. Cable n leads on from router n.</summary>
    public static Dictionary<int, SimulatedPort> Build(SimulatedNetwork network) =>
        Enumerable.Range(1, 8).ToDictionary(n => n, n => network.Connect($"r{n}", $"r{(n % 8) + 1}"));

    public static string MaintenanceWindowYaml(string component) =>
        $"[{{name: work, components: ['{component}'], start: '{DateTimeOffset.UtcNow.AddMinutes(-1):O}', duration: 1h}}]";
}
