using Netfloor.Analysis.Views;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages;

/// <summary>The latest value that the judge has given under one name.</summary>
/// <param name="Audience">A poller group, or <see cref="AllInstances"/>.</param>
/// <param name="Kind">What the body holds.</param>
/// <param name="Subject">Which one of that kind.</param>
internal readonly record struct PublishedEntryKey(string Audience, PublishedEntryKind Kind, string Subject = "")
{
    public const string AllInstances = "";
}

internal enum PublishedEntryKind
{
    /// <summary>From a later version.</summary>
    Unknown,

    /// <summary>For a poller group, by device: a <see cref="VersionedReading"/>.</summary>
    Reading,

    /// <summary>Likewise: the ports to ask about.</summary>
    Watch,

    /// <summary>The network's state comes in numbered parts, so that a change rewrites few of them.</summary>
    Links,
    Devices,
    State,

    /// <summary>The cabling that the report's model was made from.</summary>
    Model,
    Pair,
    Report,
    Judge,
}

internal sealed record PublishedEntry(PublishedEntryKey Key, byte[] Body);

internal sealed record NetworkStateHeader(
    int LinkChunkCount,
    int DeviceChunkCount,
    IReadOnlyList<UnroutedCable> Unrouted
);

/// <summary>A report without its model and its pairs.</summary>
internal sealed record ReportHeader(
    IReadOnlyList<string> PairNames,
    LiveFaults Condition,
    DateTimeOffset At,
    bool IsModelOutdated,
    long Revision,
    long Losses
);

/// <summary>Renewed each second by a judge whose results are out.</summary>
/// <param name="Instance">Its name.</param>
/// <param name="EvaluatedUntil">It has judged every poll that had been written by then.</param>
/// <param name="LastJobSuccesses">By job: when any instance last finished it.</param>
/// <param name="ConfigDigests">Of its config.</param>
internal sealed record LeaderHeartbeat(
    string Instance,
    DateTimeOffset EvaluatedUntil,
    Dictionary<string, DateTimeOffset?> LastJobSuccesses,
    IReadOnlyDictionary<string, string> ConfigDigests
);
