using Netfloor.Demo;

namespace Netfloor.Testing;

/// <summary>Builds a ring of eight simulated routers, and maintenance windows for tests that use the ring.</summary>
internal static class SimulatedRing
{
    private const int RouterCount = 8;

    /// <summary>Adds routers r1 to r8, and returns the cables by number. Cable N joins router N to the next.</summary>
    public static Dictionary<int, SimulatedPort> Build(SimulatedNetwork network) =>
        Enumerable
            .Range(1, RouterCount)
            .ToDictionary(number => number, number => network.Connect($"r{number}", $"r{(number % RouterCount) + 1}"));

    /// <summary>Returns a value for the config key "maintenance", with one window that is open at present.</summary>
    public static string MaintenanceWindowYaml(string component)
    {
        var start = DateTimeOffset.UtcNow.AddMinutes(-1);
        return $"[{{name: work, components: ['{component}'], start: '{start:O}', duration: 1h}}]";
    }
}
