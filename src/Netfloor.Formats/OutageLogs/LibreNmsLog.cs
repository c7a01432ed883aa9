using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>One row of a LibreNMS event log.</summary>
/// <param name="Line">In its file.</param>
/// <param name="Field">Gives a field by its name in lower case, or empty.</param>
internal sealed record LibreNmsEvent(int Line, Func<string, string> Field);

/// <summary>Pairs the events of a LibreNMS log into outages. A trap hides a change from the poller, so both kinds of message are read.</summary>
internal static partial class LibreNmsLog
{
    /// <param name="events">In any order.</param>
    /// <param name="portNames">By port_id. The poller's messages do not name the port.</param>
    /// <param name="settings">For the times.</param>
    /// <param name="problems">Where errors go.</param>
    public static OutageLog Read(IReadOnlyList<LibreNmsEvent> events, IReadOnlyDictionary<string, string> portNames, TimeSettings settings, Problems problems)
    {
        var times = new TimeReader(settings, events.Select(row => row.Field("datetime")), problems);
        var changes = events
            .Select(row => (Row: row, Match: Message().Match(row.Field("message"))))
            .Where(entry => entry.Match.Success)
            .Select(entry => new StateChange(entry.Row, entry.Match, times.Read(entry.Row.Field("datetime"), entry.Row.Line)))
            .Where(entry => entry.At is not null)
            .OrderBy(entry => entry.At)
            .ThenBy(entry => long.TryParse(entry.Row.Field("event_id"), out var id) ? id : 0)
            .ToList();
        var rows = new List<LogRow>();
        foreach (var history in changes.GroupBy(entry => (entry.Host, entry.IsAboutHost, Port: entry.IsAboutHost ? "" : entry.PortId ?? entry.PortName)))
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
                problems.Warn(
                    history.First().Row.Line,
                    "the log gives some ports only by their id",
                    "Save the answer of /api/v0/ports and pass it as --ports, or import from the server's URL"
                );
            }

            rows.AddRange(Pair(new Subject(history.Key.Host, IsHost: true, history.Key.IsAboutHost ? null : port), history, changes[0].At!.Value));
        }

        // The log is purged after a month, so it says nothing of the time before its first event.
        return new OutageLog("LibreNMS", rows) { Ignored = events.Count - changes.Count, MayBeCutShort = true };
    }

    private static IEnumerable<LogRow> Pair(Subject subject, IEnumerable<StateChange> history, DateTimeOffset logStart)
    {
        var isShut = false;
        var isDown = false;
        var isKnown = false;
        LogRow? open = null;
        foreach (var next in history)
        {
            // A repair with no failure before it: it was down when the log began.
            open ??=
                !isKnown && next.ShowsRepair ? new LogRow(next.Row.Line, subject, logStart, null, next.IsShut is null ? RowKind.Down : RowKind.Planned) : null;
            isShut = next.IsShut ?? (isShut && next.IsDown != false);
            isDown = next.IsDown ?? isDown;
            isKnown = true;
            if (isShut || isDown)
            {
                open ??= new LogRow(next.Row.Line, subject, next.At!.Value, null, RowKind.Down);
                open = isShut && next.At - open.Value.Start < CountingRules.SameEvent ? open.Value with { Kind = RowKind.Planned } : open;
            }
            else if (open is { } ended)
            {
                open = null;
                yield return ended with
                {
                    End = next.At,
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
        public string Host => (Row.Field("sysname") is { Length: > 0 } name ? name : Row.Field("hostname")).Composed() + OtherName;

        public bool IsAboutHost => Match.Groups["host"].Success;

        public string? PortId => long.TryParse(Row.Field("reference"), out _) ? Row.Field("reference") : null;

        public string? PortName =>
            Row.Field("ifname") is { Length: > 0 } name ? name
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
            Row.Field("sysname").Length > 0 && Row.Field("hostname") is { Length: > 0 } other && other != Row.Field("sysname")
                ? Subject.Or + other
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
