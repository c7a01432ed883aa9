using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// A LibreNMS event whose message says that a port or a device went down or came up. The poller and the trap handler
/// word their messages differently, and both are understood.
/// </summary>
/// <param name="Event">The row of the event log.</param>
/// <param name="Message">The parsed message.</param>
internal sealed partial record LibreNmsStateChange(LibreNmsEvent Event, Match Message)
{
    /// <summary>Gets the event's time, which the log's reader sets once it has resolved the time zone.</summary>
    public DateTimeOffset Time { get; init; }

    /// <summary>
    /// Gets the device's sysName and its host name, joined by <see cref="LogSubject.AliasSeparator"/> if they differ.
    /// netfloor is as likely to know a device by its address as by its sysName.
    /// </summary>
    public string Host
    {
        get
        {
            var sysName = Event.GetField("sysname");
            var hostName = Event.GetField("hostname");
            if (sysName.Length == 0)
            {
                return hostName.ComposeAccents();
            }

            var hasAlias = hostName.Length > 0 && hostName != sysName;
            return sysName.ComposeAccents() + (hasAlias ? LogSubject.AliasSeparator + hostName : "");
        }
    }

    /// <summary>Gets whether the event is about the whole device, and not one of its ports.</summary>
    public bool IsAboutHost => Message.Groups["host"].Success;

    public string? PortId => long.TryParse(Event.GetField("reference"), out _) ? Event.GetField("reference") : null;

    public string? PortName
    {
        get
        {
            var name = Event.GetField("ifname");
            if (name.Length > 0)
            {
                return name;
            }

            return Message.Groups["port"] is { Success: true } port ? port.Value.Trim() : null;
        }
    }

    /// <summary>Gets whether the port is administratively down, or null if the message does not settle that.</summary>
    public bool? IsAdminDown
    {
        get
        {
            if (IsAboutAdminStatus)
            {
                return IsDownState("new");
            }

            return IsDownState("trapAdminStatus") == true ? true : null;
        }
    }

    /// <summary>Gets whether the port or device is operationally down, or null if the message does not say.</summary>
    public bool? IsOperDown => IsAboutAdminStatus ? null : IsDownState("new");

    /// <summary>Gets whether the new state is up, and the old state was down or is not mentioned.</summary>
    public bool IsRecovery =>
        IsDownState("new") == false && (!Message.Groups["old"].Success || IsDownState("old") == true);

    /// <summary>Gets whether the message is a linkUp trap that does not show the port as shut down.</summary>
    public bool IsLinkUpTrap => Message.Groups["trapAdminStatus"].Success && IsOperDown == false && IsAdminDown is null;

    private bool IsAboutAdminStatus => Message.Groups["admin"].Success;

    /// <summary>Returns the state change, or null if the event is about something else.</summary>
    public static LibreNmsStateChange? Parse(LibreNmsEvent logEvent)
    {
        var message = MessageRegex().Match(logEvent.GetField("message"));
        return message.Success ? new LibreNmsStateChange(logEvent, message) : null;
    }

    [GeneratedRegex(
        """
            ^(if(Oper|(?<admin>Admin))Status:\s*(?<old>\w*)\s*->\s*(?<new>\w+)
            |SNMP\ Trap:\ link(?<new>Down|Up)\ (?<trapAdminStatus>\w*)/\w*\ (?<port>.+)
            |Interface\ (went\ (?<new>Down|Up)|(?<admin>(?<new>Disabled|Enabled)))\ ?:\ (?<port>.+?)\ \(TRAP\)
            |(?<host>Device)\ status\ changed\ to\ (?<new>Down|Up))
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex MessageRegex();

    /// <summary>
    /// Returns whether a group of the message names a state other than up, or null if it names no known state.
    /// </summary>
    private bool? IsDownState(string groupName) =>
        Message.Groups[groupName].Value.ToLowerInvariant() switch
        {
            "" or "null" or "unknown" => null,
            "up" or "enabled" => false,
            _ => true,
        };
}
