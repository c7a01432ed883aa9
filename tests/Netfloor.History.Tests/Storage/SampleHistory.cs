using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Tests.Storage;

/// <summary>Builds and formats the history of one link, for tests of the stores. Times are in seconds.</summary>
internal static class SampleHistory
{
    // The name contains characters that would break SQL that was not parameterised, and one outside ASCII.
    public const string UplinkName = "a:1--b'; --:é";

    public static readonly ComponentId Uplink = ComponentId.Link(UplinkName);

    /// <summary>Polls that observe the link from second 0 to 150, and find it down from second 30 to 120.</summary>
    public static Change[] PolledChanges =>
        [
            new DeviceNamed("192.0.2.1/lab", "a"),
            new LinkStored(new StoredLink(UplinkName, "a", "1", "b", "1")),
            new ObservationAppended(
                new LinkFound(UplinkName, [CreateEnd("a", "b"), CreateEnd("b", "a")], Segment: null, At(0))
            ),
            Poll("a", since: 0, at: 0, OperState.Up),
            Poll("b", since: 0, at: 0, OperState.Up),
            Poll("a", since: 30, at: 60, OperState.Down),
            Poll("a", since: 90, at: 120, OperState.Up),
            new Heartbeat(At(150)),
        ];

    public static ComponentId Forwarding { get; } = ComponentId.Group("forwarding(a--b)");

    /// <summary>The link moves to area 1 at second 100, and forwarding is broken from second 130 to 140.</summary>
    public static Change[] RoutingChanges
    {
        get
        {
            RoutingFact[] backbone = [new LinkArea(UplinkName, RoutingArea.Ospf(0))];
            RoutingFact[] area1 = [new LinkArea(UplinkName, RoutingArea.Ospf(1))];
            Observation[] observations =
            [
                RoutingChanged.Create(added: backbone, removed: [], isRetroactive: true, At(0)),
                new ConditionChanged(Forwarding.Name, ConditionState.Up, Since: At(0), At(0)),
                RoutingChanged.Create(added: area1, removed: backbone, isRetroactive: false, At(100)),
                new ConditionChanged(Forwarding.Name, ConditionState.Down, Since: At(130), At(135)),
                new ConditionChanged(Forwarding.Name, ConditionState.Up, Since: At(140), At(140)),
            ];
            return [.. observations.Select(observation => new ObservationAppended(observation))];
        }
    }

    public static DateTimeOffset At(int seconds) =>
        new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero).AddSeconds(seconds);

    public static Period Between(int start, int end) => new(At(start), At(end));

    /// <summary>Creates a poll that finds a device's end of the link in a given state.</summary>
    public static ObservationAppended Poll(string device, int since, int at, OperState state) =>
        new(
            new PollDelta(device, At(since), At(at))
            {
                Ports = new() { ["1"] = new ObservedPortState(state) },
                Neighbors = new() { ["lldp"] = state == OperState.Up },
                Properties = new DeviceProperties(
                    HasNeighborTable: true,
                    HasAnyNeighbor: true,
                    HoldSeconds: 120,
                    IsHost: false,
                    ChassisId: null,
                    Mac: null
                ),
            }
        );

    /// <summary>Creates an import with one outage, and with the 1,000 seconds before the polls as observed.</summary>
    public static Dictionary<ComponentId, ComponentHistory> CreateImport(ComponentId component, int start, int end) =>
        new()
        {
            [component] = new(
                [Between(-1000, 0)],
                [new Outage(Between(start, end), OutageKind.Fault, Source.Imported)]
            ),
        };

    /// <summary>
    /// Formats a history as its observed periods, a vertical bar, and its outages with their sources.
    /// </summary>
    public static string Format(ComponentHistory history)
    {
        var observed = string.Join(' ', history.Observed.Select(Format));
        var outages = string.Join(' ', history.Outages.Select(outage => $"{outage.Source} {Format(outage.Period)}"));
        return $"{observed} | {outages}";
    }

    public static string Format(Period period) =>
        $"{(period.Start - At(0)).TotalSeconds}..{(period.End - At(0)).TotalSeconds}";

    /// <summary>Returns a store's histories, outages and topology as lines of text, for comparing stores.</summary>
    public static string[] Dump(IHistoryStore store) =>
        [
            .. store.Read(Period.Always).Select(entry => $"{entry.Key} {Format(entry.Value)}").Order(),
            .. store.ReadOutages(component: null, Period.Always, offset: 0, limit: 1000).Page.Select(row => $"{row}"),
            .. store.ReadTopology().Links.Select(link => $"{link}"),
            .. store.ReadTopology().DeviceNames.Select(name => $"{name}"),
            .. DumpRouting(store.ReadTopology()),
        ];

    /// <summary>Returns a line for each past or present routing fact, and for each condition.</summary>
    public static IEnumerable<string> DumpRouting(StoredTopology topology)
    {
        var facts = topology
            .RoutingHistory.GetVersions(Between(0, 1000))
            .SelectMany(version => version.Facts, (version, fact) => $"{Format(version.Period)} {Format(fact)}");
        var conditions = topology.ConditionHistories.Select(entry => $"{entry.Key} {Format(entry.Value.Records)}");
        return facts.Concat(conditions).Order(StringComparer.Ordinal);
    }

    private static string Format(RoutingFact fact) => string.Join(' ', fact.ToWords());

    private static PolledLinkEnd CreateEnd(string device, string neighbor) =>
        new(device, "1", new Dictionary<string, string> { ["lldp"] = neighbor });
}
