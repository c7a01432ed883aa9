using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>One row of a LibreNMS event log.</summary>
/// <param name="Line">In its file.</param>
/// <param name="GetField">Gives a field by its name in lower case, or empty.</param>
internal sealed record LibreNmsEvent(int Line, Func<string, string> GetField);

/// <summary>Pairs the events of a LibreNMS log into outages. A trap hides a change from the poller, so both kinds of message are read.</summary>
internal static partial class LibreNmsLogReader
{
    /// <param name="events">In any order.</param>
    /// <param name="portNames">By port_id. The poller's messages do not name the port.</param>
    /// <param name="settings">For the times.</param>
    /// <param name="problems">Where errors go.</param>
    /// <param name="isWhole">Otherwise it is one page of the log.</param>
    public static OutageLog Read(
        IReadOnlyList<LibreNmsEvent> events,
        IReadOnlyDictionary<string, string> portNames,
        TimeSettings settings,
        ProblemCollector problems,
        bool isWhole = true
    )
    {
        var times = new TimeReader(settings, events.Select(row => row.GetField("datetime")), problems);
        // The times have no offset, so in the hour that the clocks repeat only the ids keep the order.
        static long? IdOf(LibreNmsEvent row) => long.TryParse(row.GetField("event_id"), out var id) ? id : null;
        var areNumbered = events.All(row => IdOf(row) is not null);
        var changes = events
            .Select(row => new StateChange(row, Message().Match(row.GetField("message")), null))
            .Where(entry => entry.Match.Success)
            .Select(entry =>
                entry with
                {
                    At = times.Read(
                        entry.Row.GetField("datetime"),
                        entry.Row.Line,
                        isEnd: entry.IsDown != true && entry.IsShut != true
                    ),
                }
            )
            .Where(entry => entry.At is not null)
            .OrderBy(entry => areNumbered ? IdOf(entry.Row) : entry.At!.Value.UtcTicks)
            .ToList();
        var (first, last) = (changes.Min(entry => entry.At), changes.Max(entry => entry.At));
        var rows = new List<LogRow>();
        foreach (
            var history in changes.GroupBy(entry =>
                (entry.Host, entry.IsAboutHost, Port: entry.IsAboutHost ? "" : entry.PortId ?? entry.PortName)
            )
        )
        {
            var port = portNames.GetValueOrDefault(history.Key.Port ?? "")
                ?? history.Select(entry => entry.PortName).FirstOrDefault(name => name is not null)
                ?? $"port_id {history.Key.Port}";
            if (
                !history.Key.IsAboutHost
                && port.StartsWith("port_id ", StringComparison.Ordinal)
                && !problems.Warnings.Any(warning => warning.Fix.Contains("--ports"))
            )
            {
                problems.AddWarning(
                    history.First().Row.Line,
                    "the log gives some ports only by their id",
                    "Save the answer of /api/v0/ports and pass it as --ports, or import from the server's URL"
                );
            }

            rows.AddRange(
                Pair(
                    new LogSubject(history.Key.Host, IsHost: true, history.Key.IsAboutHost ? null : port),
                    history,
                    first!.Value
                )
            );
        }

        // The log is purged after a month, so it says nothing of the time before its first event.
        return new OutageLog("LibreNMS", rows)
        {
            IgnoredRowCount = events.Count - changes.Count,
            MayBeTruncated = true,
            CompleteUntil = isWhole ? null : last,
        };
    }

    private static IEnumerable<LogRow> Pair(
        LogSubject subject,
        IEnumerable<StateChange> history,
        DateTimeOffset logStart
    )
    {
        var isShut = false;
        var isDown = false;
        var isKnown = false;
        LogRow? open = null;
        foreach (var next in history)
        {
            // A linkUp trap is logged whatever the port's state was. Only another message beside it shows a repair.
            if (!isKnown && next.Match.Groups["setting"].Success && next.IsDown == false && next.IsShut is null)
            {
                continue;
            }

            // A repair with no failure before it: it was down when the log began.
            open ??=
                !isKnown && next.ShowsRepair
                    ? new LogRow(
                        next.Row.Line,
                        subject,
                        logStart,
                        null,
                        next.IsShut is null ? LogRowKind.Down : LogRowKind.Planned
                    )
                    : null;
            isShut = next.IsShut ?? (isShut && next.IsDown != false);
            isDown = next.IsDown ?? isDown;
            isKnown = true;
            if (isShut || isDown)
            {
                open ??= new LogRow(next.Row.Line, subject, next.At!.Value, null, LogRowKind.Down);
                open =
                    isShut && next.At - open.Value.Start < CountingRules.SameEvent
                        ? open.Value with
                        {
                            Kind = LogRowKind.Planned,
                        }
                        : open;
            }
            else if (open is { } ended)
            {
                open = null;
                yield return ended with
                {
                    End = next.At > ended.Start ? next.At : ended.Start,
                };
            }
        }

        if (open is { } last)
        {
            yield return last;
        }
    }

    [GeneratedRegex(
        """
            ^(if(Oper|(?<admin>Admin))Status:\s*(?<old>\w*)\s*->\s*(?<new>\w+)
            |SNMP\ Trap:\ link(?<new>Down|Up)\ (?<setting>\w*)/\w*\ (?<port>.+)
            |Interface\ (went\ (?<new>Down|Up)|(?<admin>(?<new>Disabled|Enabled)))\ ?:\ (?<port>.+?)\ \(TRAP\)
            |(?<host>Device)\ status\ changed\ to\ (?<new>Down|Up))
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Message();

    private sealed record StateChange(LibreNmsEvent Row, Match Match, DateTimeOffset? At)
    {
        public string Host =>
            (Row.GetField("sysname") is { Length: > 0 } name ? name : Row.GetField("hostname")).ComposeAccents()
            + OtherName;

        public bool IsAboutHost => Match.Groups["host"].Success;

        public string? PortId => long.TryParse(Row.GetField("reference"), out _) ? Row.GetField("reference") : null;

        public string? PortName =>
            Row.GetField("ifname") is { Length: > 0 } name ? name
            : Match.Groups["port"].Success ? Match.Groups["port"].Value.Trim()
            : null;

        public bool? IsShut =>
            Match.Groups["admin"].Success ? IsBad("new")
            : IsBad("setting") == true ? true
            : null;

        public bool? IsDown => Match.Groups["admin"].Success ? null : IsBad("new");

        public bool ShowsRepair => IsBad("new") == false && (!Match.Groups["old"].Success || IsBad("old") == true);

        // A host is as often known to us by its address as by its sysName.
        private string OtherName =>
            Row.GetField("sysname").Length > 0
            && Row.GetField("hostname") is { Length: > 0 } other
            && other != Row.GetField("sysname")
                ? LogSubject.AliasSeparator + other
                : "";

        private bool? IsBad(string group) =>
            Match.Groups[group].Value.ToLowerInvariant() switch
            {
                "" or "null" or "unknown" => null,
                "up" or "enabled" => false,
                _ => true,
            };
    }
}
