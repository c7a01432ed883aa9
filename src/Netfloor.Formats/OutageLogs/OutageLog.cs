namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// What a row of an outage log is about: a component by its netfloor name, a host, or a port of a host.
/// </summary>
/// <param name="Name">The name of the component or the host.</param>
/// <param name="IsHost">Whether the name is another monitoring system's name for a host.</param>
/// <param name="Port">The host's port, or null if the row is not about a port of a host.</param>
internal sealed record LogSubject(string Name, bool IsHost = false, string? Port = null)
{
    /// <summary>Separates several names of one host in <see cref="Name"/>.</summary>
    public const string AliasSeparator = " or ";

    public override string ToString() => Port is null ? Name : $"{Name}:{Port}";
}

/// <summary>What a row of an outage log says about its period.</summary>
internal enum LogRowKind
{
    /// <summary>The subject had failed.</summary>
    Down,

    /// <summary>The subject was down on purpose.</summary>
    Planned,

    /// <summary>The subject's state was known, whether it was up or down.</summary>
    Observed,
}

/// <summary>One period in an outage log. If it has no end, it was still going on when the log was made.</summary>
internal readonly record struct LogRow(
    int Line,
    LogSubject Subject,
    DateTimeOffset Start,
    DateTimeOffset? End,
    LogRowKind Kind
);

/// <summary>
/// The outages from a file or another monitoring system, before they are matched to the network's components.
/// </summary>
/// <param name="Format">The name of the format, for messages.</param>
/// <param name="Rows">The rows, in any order.</param>
internal sealed record OutageLog(string Format, IReadOnlyList<LogRow> Rows)
{
    /// <summary>
    /// Gets the number of records that were about something other than the state of a port or a host.
    /// </summary>
    public int IgnoredRowCount { get; init; }

    /// <summary>
    /// Gets whether the rows say when each subject was observed, so that no uptime has to be assumed.
    /// </summary>
    public bool HasObservedPeriods { get; init; }

    /// <summary>
    /// Gets whether the source may have dropped its oldest rows. The time before the first row is then not known to be
    /// free of outages.
    /// </summary>
    public bool MayBeTruncated { get; init; }

    /// <summary>Gets the time after which the log says nothing, if the source has more rows than it gave.</summary>
    public DateTimeOffset? CompleteUntil { get; init; }
}
