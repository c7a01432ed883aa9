namespace Netfloor.Cluster.Messages;

/// <summary>The result of one poll of a device, or of one reading of its tables, as it is sent to the leader.</summary>
/// <param name="DeviceKey">The key of the device in the config.</param>
/// <param name="At">When the result was obtained, by the cluster's clock.</param>
internal sealed record PollResultMessage(string DeviceKey, DateTimeOffset At)
{
    /// <summary>
    /// The outcome of the poll, or null if the message is not about a poll. The reading inside the outcome is not sent:
    /// the leader finds it by <see cref="ReadingVersion"/>.
    /// </summary>
    public PollOutcome? Outcome { get; init; }

    /// <summary>Why the device's tables could not be read, or null if no reading failed.</summary>
    public string? ReadFailure { get; init; }

    /// <summary>
    /// Whether an error in netfloor itself ended the poll. Such a poll says nothing about the device, and counts as
    /// not made.
    /// </summary>
    public bool IsAborted { get; init; }

    /// <summary>The version of the reading that was just made, or that the poll was based on.</summary>
    public long ReadingVersion { get; init; }

    /// <summary>The serialized <see cref="VersionedReading"/>, or null if the leader is known to have it.</summary>
    public byte[]? SerializedReading { get; init; }

    /// <summary>Whether the message reports a successful reading of the device's tables.</summary>
    public bool HasReadTables => Outcome is null && ReadFailure is null && !IsAborted;
}
