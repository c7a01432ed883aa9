using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Tests.Storage;

/// <summary>A small history. Times are seconds.</summary>
internal static class Past
{
    public const string Name = "a:1--b'; --:é";
    public static readonly ComponentId Uplink = ComponentId.Link(Name);

    /// <summary>Polls that saw the link up from 0, and down from 30 to 120.</summary>
    public static Change[] Polled =>
        [
            new DeviceNamed("192.0.2.1/lab", "a"),
            new LinkStored(new StoredLink(Name, "a", "1", "b", "1")),
            new ObservationAppended(new LinkFound(Name, [End("a", "b"), End("b", "a")], null, At(0))),
            Said("a", 0, 0, OperState.Up),
            Said("b", 0, 0, OperState.Up),
            Said("a", 30, 60, OperState.Down),
            Said("a", 90, 120, OperState.Up),
            new Heartbeat(At(150)),
        ];

    public static DateTimeOffset At(int seconds) =>
        new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero).AddSeconds(seconds);

    public static Period Span(int start, int end) => new(At(start), At(end));

    public static ObservationAppended Said(string device, int since, int at, OperState state) =>
        new(
            new PollDelta(device, At(since), At(at))
            {
                Ports = new() { ["1"] = new ObservedPortState(state) },
                Neighbors = new() { ["lldp"] = state == OperState.Up },
                Properties = new(true, true, 120, false, null, null),
            }
        );

    public static Dictionary<ComponentId, ComponentHistory> Imported(ComponentId component, int start, int end) =>
        new()
        {
            [component] = new([Span(-1000, 0)], [new Outage(Span(start, end), OutageKind.Fault, Source.Imported)]),
        };

    public static string Text(ComponentHistory history) =>
        $"{string.Join(' ', history.Observed.Select(Text))} | {string.Join(' ', history.Outages.Select(outage => $"{outage.Source} {Text(outage.Period)}"))}";

    public static string Text(Period period) =>
        $"{(period.Start - At(0)).TotalSeconds}..{(period.End - At(0)).TotalSeconds}";

    /// <summary>All that can be read from a store.</summary>
    public static string[] Everything(IHistoryStore store) =>
        [
            .. store.Read(Period.Always).Select(entry => $"{entry.Key} {Text(entry.Value)}").Order(),
            .. store.ReadOutages(null, Period.Always, 0, 1000).Page.Select(row => $"{row}"),
            .. store.ReadTopology().Links.Select(link => $"{link}"),
            .. store.ReadTopology().DeviceNames.Select(name => $"{name}"),
        ];

    private static PolledLinkEnd End(string device, string far) =>
        new(device, "1", new Dictionary<string, string> { ["lldp"] = far });
}
