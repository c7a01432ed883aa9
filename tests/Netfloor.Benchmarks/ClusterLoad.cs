using System.Diagnostics;
using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>
/// Benchmarks a cluster of three netfloor processes on one PostgreSQL server. They monitor a simulated OSPF mesh with
/// five links per device, one pair per twenty devices, and a year of history.
/// </summary>
internal static class ClusterLoad
{
    private const int LinksPerDevice = 5;
    private const int DevicesPerPair = 20;

    // The two routers of a pair are this many places apart on the ring.
    private const int PairDistance = 666;
    private const int TrialsPerFault = 3;

    private static readonly Fault[] Faults =
    [
        new("nothing", FaultAction.None, HitsLeader: false),
        new("kill -9 of a poller", FaultAction.Kill, HitsLeader: false),
        new("kill -9 of the judge", FaultAction.Kill, HitsLeader: true),
        new("SIGSTOP of the judge", FaultAction.Freeze, HitsLeader: true),
    ];

    /// <summary>What is done to an instance's process.</summary>
    private enum FaultAction
    {
        None,
        Kill,
        Freeze,
    }

    /// <summary>
    /// Measures how the polls are shared, and how long a new cable cut takes to be reported after each kind of instance
    /// failure.
    /// </summary>
    /// <param name="args">
    /// The number of devices (default 2,000), and the seconds between polls (default 10). The word "new" leaves out the
    /// history.
    /// </param>
    public static async Task MeasureFailoverAsync(string[] args)
    {
        var numbers = args.Where(arg => arg != "new").Select(int.Parse).ToList();
        var deviceCount = numbers.Count > 0 ? numbers[0] : 2000;
        var pollSeconds = numbers.Count == 2 ? numbers[1] : 10;
        await using var rig = CreateRig(deviceCount, pollSeconds);
        var firstInstance = await rig.AddInstanceAsync("a");
        if (!args.Contains("new"))
        {
            await MigrateHistoryAsync(rig, firstInstance);
        }

        await rig.StartAsync("b", "c");
        await WaitForStartupAsync(rig, deviceCount);
        await ClusterResourceUsage.MeasureAsync(rig, deviceCount, pollSeconds, rounds: 6);

        var cutCount = 0;
        foreach (var fault in Faults)
        {
            List<string> times = [];
            for (var trial = 0; trial < TrialsPerFault; trial++)
            {
                cutCount++;
                times.Add(await TimeCutDuringFaultAsync(rig, fault, trial, pairNumber: cutCount));
                await WaitForFinalReportAsync(rig);

                // The pause varies, so that the trials fall at different points in the polling cycle.
                await Task.Delay(TimeSpan.FromSeconds(pollSeconds + 5 + (3.3 * trial)));
            }

            Console.WriteLine(
                $"After {fault.Description}, a cut is in the report on all the others (and its pair is solved) in "
                    + $"{string.Join(", ", times)} s"
            );
        }

        var outages = await rig.Instances[0].QueryApiAsync("outages?limit=1");
        Console.WriteLine($"{cutCount} cuts, and {outages["total"]} outages on record");
    }

    /// <summary>
    /// Measures the resources that two pollers, a leader that polls nothing, and the database use while links flap.
    /// </summary>
    /// <param name="args">The number of devices (default 10,000).</param>
    public static async Task MeasureCostAsync(string[] args)
    {
        const int PollSeconds = 30;
        var deviceCount = args.Length == 1 ? int.Parse(args[0]) : 10_000;
        await using var rig = CreateRig(deviceCount, PollSeconds);
        var leader = await rig.AddInstanceAsync("judge", groups: "");
        await MigrateHistoryAsync(rig, leader);
        leader.StartProcess();
        await rig.WaitForLeaderAsync();
        string[] pollerNames = ["poller-1", "poller-2"];
        foreach (var name in pollerNames)
        {
            var poller = await rig.AddInstanceAsync(name);
            poller.StartProcess();
        }

        await WaitForStartupAsync(rig, deviceCount);
        await Task.Delay(TimeSpan.FromSeconds(PollSeconds));
        using var flapTimer = new Timer(
            _ => FlapOneOfTenLinks(rig),
            state: null,
            dueTime: TimeSpan.Zero,
            period: TimeSpan.FromSeconds(10)
        );
        await ClusterResourceUsage.MeasureAsync(rig, deviceCount, PollSeconds, rounds: 4);
    }

    private static void FlapOneOfTenLinks(ClusterRig rig)
    {
        const int RouterSpacing = 50;
        var port = rig.Network[$"r{Random.Shared.Next(10) * RouterSpacing}"].Ports[0];
        rig.SetCut(port, !port.IsCut);
    }

    private static ClusterRig CreateRig(int deviceCount, int pollSeconds)
    {
        var network = FleetLoad.CreateNetwork(
            deviceCount,
            cabledPorts: 2 * LinksPerDevice,
            someAreSilent: false,
            runOspf: true
        );
        var rig = new ClusterRig(network)
        {
            Server = new() { SyncsDisk = true },
            ProgramCommand = [RunningService.ProgramPath],
        };
        var pairs =
            from number in Enumerable.Range(0, deviceCount / DevicesPerPair)
            let source = DevicesPerPair * number
            select $"{{name: p{number}, from: r{source}, to: r{(source + PairDistance) % deviceCount}}}";
        rig.Config["pairs"] = $"[{string.Join(", ", pairs)}]";
        rig.Config["schedule"] = $"{{poll: {pollSeconds}s, discovery: 1h}}";
        rig.Config.Remove("snmp");
        return rig;
    }

    /// <summary>Writes a synthetic year of history to SQLite, and times its migration to PostgreSQL.</summary>
    private static async Task MigrateHistoryAsync(ClusterRig rig, ClusterRigInstance instance)
    {
        SyntheticHistory.Write(rig.Scratch.PathOf("data"), rig.Network, DateTimeOffset.UtcNow);
        var stopwatch = Stopwatch.StartNew();
        var migration = await ChildProcess.RunAsync(
            RunningService.ProgramPath,
            "history",
            "migrate",
            "--config",
            instance.ConfigFile
        );
        migration.AssertSucceeded();
        var outageCount = PostgresServer.ExecuteScalar(rig.ConnectionString, "SELECT count(*) FROM netfloor.outage");
        Console.WriteLine($"A year with {outageCount} outages is migrated in {stopwatch.Elapsed.TotalSeconds:0.0} s");
    }

    private static async Task WaitForStartupAsync(ClusterRig rig, int deviceCount)
    {
        var stopwatch = Stopwatch.StartNew();
        var linkCount = LinksPerDevice * deviceCount;
        await WaitForAllInstancesAsync(rig, "topology?limit=1", topology =>
            (int)topology["total"]! == deviceCount + linkCount
        );
        await WaitForFinalReportAsync(rig);
        await rig.WaitForAllAsync(
            scrape => Assert.Equal(linkCount, scrape.FirstLabelValues("link_up").Count()),
            seconds: 600
        );
        Console.WriteLine(
            $"{deviceCount} devices: every instance has every link and bound {stopwatch.Elapsed.TotalSeconds:0} s "
                + "after the start"
        );
    }

    /// <summary>Makes one instance fail, times a cable cut, and then restores the instance.</summary>
    private static async Task<string> TimeCutDuringFaultAsync(ClusterRig rig, Fault fault, int trial, int pairNumber)
    {
        var leader = await rig.WaitForLeaderAsync();
        var followers = rig.Instances.Where(instance => instance != leader).ToList();
        var victim = fault.HitsLeader ? leader : followers[trial % followers.Count];
        if (fault.Action == FaultAction.Kill)
        {
            await victim.StopAsync();
        }
        else if (fault.Action == FaultAction.Freeze)
        {
            await victim.SetFrozenAsync(true);
        }

        var times = await TimeCutAsync(rig, pairNumber);
        if (fault.Action == FaultAction.Kill)
        {
            victim.StartProcess();
        }
        else if (fault.Action == FaultAction.Freeze)
        {
            await victim.SetFrozenAsync(false);
        }

        return times;
    }

    /// <summary>
    /// Cuts a link at a pair's first router. Returns the seconds until every responsive instance shows the link as
    /// down, and in brackets the seconds until each has a final bound for the pair.
    /// </summary>
    private static async Task<string> TimeCutAsync(ClusterRig rig, int pairNumber)
    {
        var port = rig.Network[$"r{DevicesPerPair * pairNumber}"].Ports[0];
        var linkName = port.Cable.Name;
        var stopwatch = Stopwatch.StartNew();
        rig.SetCut(port, true);
        var offset = await FindTopologyOffsetAsync(rig, linkName);
        await WaitForAllInstancesAsync(rig, $"topology?offset={offset}&limit=1", ShowsLinkDown);
        var secondsUntilShown = stopwatch.Elapsed.TotalSeconds;
        await WaitForAllInstancesAsync(rig, $"pairs?name=p{pairNumber}", response =>
            !(bool)response["pairs"]![0]!["provisional"]!
        );
        return $"{secondsUntilShown:0.0} ({stopwatch.Elapsed.TotalSeconds:0.0})";

        bool ShowsLinkDown(JsonNode topology) =>
            topology["links"]![0] is { } link && (string?)link["name"] == linkName && (string?)link["state"] == "down";
    }

    /// <summary>Returns a link's position in the paged topology, which lists the devices and then the links.</summary>
    private static async Task<int> FindTopologyOffsetAsync(ClusterRig rig, string linkName)
    {
        var deviceCount = rig.Network.Routers.Count;
        var instance = rig.Instances.First(candidate => candidate.IsResponsive);
        var topology = await instance.QueryApiAsync($"topology?offset={deviceCount}&limit=10000");
        var links = topology["links"]!.Items();
        return deviceCount + links.Index().Single(link => (string?)link.Item["name"] == linkName).Index;
    }

    private static Task WaitForFinalReportAsync(ClusterRig rig) =>
        WaitForAllInstancesAsync(rig, "status", status => !(bool)status["stale"]! && !(bool)status["provisional"]!);

    /// <summary>Repeats an API query on each responsive instance until its response meets the condition.</summary>
    private static async Task WaitForAllInstancesAsync(ClusterRig rig, string query, Func<JsonNode, bool> condition)
    {
        foreach (var instance in rig.Instances.Where(instance => instance.IsResponsive))
        {
            while (!condition(await Eventually.Passes(() => instance.QueryApiAsync(query), seconds: 900)))
            {
                await Task.Delay(TimeSpan.FromMilliseconds(250));
            }
        }
    }

    /// <summary>A failure of one instance. The output calls the leader "the judge".</summary>
    private sealed record Fault(string Description, FaultAction Action, bool HitsLeader);
}
