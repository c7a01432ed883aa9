using System.Diagnostics;
using System.Globalization;

namespace Netfloor.Benchmarks;

/// <summary>
/// Measures the polls, processor time and memory of each instance of a running cluster, and the load on its PostgreSQL
/// server.
/// </summary>
internal static class ClusterResourceUsage
{
    private const double ClockTicksPerSecond = 100;

    // After the command name in /proc/PID/stat, these fields are utime, stime, cutime and cstime.
    private static readonly Range CpuTimeFields = 11..15;

    /// <summary>
    /// Prints the usage over some rounds of polling, and then checks that all instances serve the same bounds.
    /// </summary>
    public static async Task MeasureAsync(ClusterRig rig, int deviceCount, int pollSeconds, int rounds)
    {
        var stopwatch = Stopwatch.StartNew();
        var before = await ReadCountersAsync(rig);
        await Task.Delay(TimeSpan.FromSeconds(rounds * pollSeconds) - stopwatch.Elapsed);
        var seconds = stopwatch.Elapsed.TotalSeconds;
        var after = await ReadCountersAsync(rig);

        double GetIncrease(int index, string metric) =>
            (after.Scrapes[index][metric] - before.Scrapes[index][metric])!.Value;
        var totalPolls = Enumerable
            .Range(0, after.Scrapes.Length)
            .Sum(index => GetIncrease(index, "cluster_polls_total"));
        Console.WriteLine($"{totalPolls / deviceCount / (seconds / pollSeconds):0.00} polls of a device in a round");
        foreach (var (index, instance) in rig.Instances.Index())
        {
            var role = after.Scrapes[index]["cluster_leader"] == 1 ? ", the judge" : "";
            var shareOfPolls = GetIncrease(index, "cluster_polls_total") / totalPolls;
            var cores = GetIncrease(index, "cpu_seconds_total") / seconds;
            var megabytes = after.Scrapes[index]["resident_memory_bytes"] / 1e6;
            Console.WriteLine(
                $"{instance.Name}{role}: {shareOfPolls:P0} of the polls, {cores:0.00} cores, {megabytes:0} MB"
            );
        }

        PrintDatabaseUsage(rig, before, after, seconds);
        var pairCount = await Eventually.Passes(() => AssertSameBoundsAsync(rig));
        Console.WriteLine($"All serve the same bounds and cuts for {pairCount} pairs");
    }

    private static void PrintDatabaseUsage(ClusterRig rig, Counters before, Counters after, double seconds)
    {
        var cores = (after.DatabaseCpuSeconds - before.DatabaseCpuSeconds) / seconds;
        var logKilobytesPerSecond = (after.WriteAheadLogBytes - before.WriteAheadLogBytes) / seconds / 1e3;
        var megabytes = QueryNumber(rig, "SELECT pg_database_size(current_database())") / 1e6;

        // The query's own connection is not counted.
        var connections = QueryNumber(
            rig,
            "SELECT count(*) - 1 FROM pg_stat_activity WHERE datname = current_database()"
        );
        Console.WriteLine(
            $"PostgreSQL: {cores:0.00} cores, {logKilobytesPerSecond:0} kB/s of log, "
                + $"{megabytes:0} MB, {connections} connections"
        );
    }

    /// <summary>Asserts that every instance serves the same results, and returns the number of pairs.</summary>
    private static async Task<int> AssertSameBoundsAsync(ClusterRig rig)
    {
        var boundsByInstance = await Task.WhenAll(rig.Instances.Select(FetchBoundsAsync));
        return Assert.Single(boundsByInstance.DistinctBy(bounds => string.Concat(bounds))).Count;
    }

    private static async Task<List<string>> FetchBoundsAsync(ClusterRigInstance instance)
    {
        var response = await instance.QueryApiAsync("pairs?limit=1000");
        return [.. response["pairs"]!.Items().Select(pair => $"{pair["design"]}{pair["live"]}")];
    }

    private static async Task<Counters> ReadCountersAsync(ClusterRig rig)
    {
        var scrapes = await Task.WhenAll(rig.Instances.Select(instance => MetricsScrape.FetchAsync(instance.Url)));
        return new Counters(
            scrapes,
            ReadCpuSeconds(rig.Server.ProcessId),
            QueryNumber(rig, "SELECT pg_current_wal_lsn() - '0/0'")
        );
    }

    private static double QueryNumber(ClusterRig rig, string sql) =>
        Convert.ToDouble(PostgresServer.ExecuteScalar(rig.ConnectionString, sql), CultureInfo.InvariantCulture);

    /// <summary>
    /// Returns the processor time of a process and of its children, whether they are running or have ended.
    /// </summary>
    private static double ReadCpuSeconds(int processId)
    {
        var children = File.ReadAllText($"/proc/{processId}/task/{processId}/children");
        var processIds = children.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append($"{processId}");
        return processIds.Sum(ReadCpuTicks) / ClockTicksPerSecond;
    }

    private static long ReadCpuTicks(string processId)
    {
        var fieldsAfterName = File.ReadAllText($"/proc/{processId}/stat").Split(") ")[1].Split(' ');
        return fieldsAfterName[CpuTimeFields].Sum(long.Parse);
    }

    /// <summary>The metrics of each instance and the database's counters, at one moment.</summary>
    private sealed record Counters(MetricsScrape[] Scrapes, double DatabaseCpuSeconds, double WriteAheadLogBytes);
}
