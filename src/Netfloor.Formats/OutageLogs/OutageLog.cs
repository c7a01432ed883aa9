namespace Netfloor.Formats.OutageLogs;

/// <summary>What another system's record is about: a component by our name, or a host, or a port of a host.</summary>
internal sealed record LogSubject(string Name, bool IsHost = false, string? Port = null)
{
    /// <summary>Joins several names of one host.</summary>
    public const string AliasSeparator = " or ";

    public override string ToString() => Port is null ? Name : $"{Name}:{Port}";
}

internal enum LogRowKind
{
    Down,
    Planned,

    /// <summary>Its state was known, whichever it was.</summary>
    Observed,
}

/// <summary>A stretch of time. Without an end, it had not ended.</summary>
internal readonly record struct LogRow(
    int Line,
    LogSubject Subject,
    DateTimeOffset Start,
    DateTimeOffset? End,
    LogRowKind Kind
);

/// <summary>Another system's records, read but not yet matched to our components.</summary>
/// <param name="Format">For messages.</param>
/// <param name="Rows">In any order.</param>
internal sealed record OutageLog(string Format, IReadOnlyList<LogRow> Rows)
{
    /// <summary>Records about something other than a port or a host being down.</summary>
    public int IgnoredRowCount { get; init; }

    /// <summary>The rows say when each subject was observed, so nothing need be assumed.</summary>
    public bool HasObservedPeriods { get; init; }

    /// <summary>The source may have dropped its oldest rows, so the time before the first is not known to be clean.</summary>
    public bool MayBeTruncated { get; init; }

    /// <summary>The source has more rows than it gave, so it says nothing of the time after this.</summary>
    public DateTimeOffset? CompleteUntil { get; init; }
}
