using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Messages;

/// <summary>
/// A value that the leader publishes for the other instances, as one row of the table <c>notice</c>. A newer value
/// with the same key replaces it.
/// </summary>
/// <param name="Key">Identifies the entry, and says which type of message the body is.</param>
/// <param name="Body">The serialized value.</param>
internal sealed record PublishedEntry(PublishedEntryKey Key, byte[] Body);

/// <summary>Identifies a <see cref="PublishedEntry"/>.</summary>
/// <param name="Audience">The poller group whose instances read the entry, or <see cref="AllInstances"/>.</param>
/// <param name="Kind">What the entry holds.</param>
/// <param name="Subject">The device key, chunk number or pair name. It is empty for a kind that has one entry.</param>
internal readonly record struct PublishedEntryKey(string Audience, PublishedEntryKind Kind, string Subject = "")
{
    public const string AllInstances = "";

    private static readonly Dictionary<PublishedEntryKind, string> StoredKindNames = new()
    {
        [PublishedEntryKind.Reading] = "Reading",
        [PublishedEntryKind.WatchList] = "Watch",
        [PublishedEntryKind.Forwarding] = "Forwarding",
        [PublishedEntryKind.LinkStates] = "Links",
        [PublishedEntryKind.DeviceStates] = "Devices",
        [PublishedEntryKind.StateHeader] = "State",
        [PublishedEntryKind.DiscoveredNetwork] = "Model",
        [PublishedEntryKind.PairReport] = "Pair",
        [PublishedEntryKind.ReportHeader] = "Report",
        [PublishedEntryKind.Heartbeat] = "Judge",
    };

    private static readonly Dictionary<string, PublishedEntryKind> KindsByStoredName = StoredKindNames.ToDictionary(
        entry => entry.Value,
        entry => entry.Key
    );

    public static PublishedEntryKey ForAllInstances(PublishedEntryKind kind, string subject = "") =>
        new(AllInstances, kind, subject);

    /// <summary>Rebuilds a key from the columns <c>audience</c> and <c>name</c>.</summary>
    public static PublishedEntryKey FromStoredName(string audience, string storedName)
    {
        if (
            storedName.Split(' ', 2) is [var kindName, var subject]
            && KindsByStoredName.TryGetValue(kindName, out var kind)
        )
        {
            return new PublishedEntryKey(audience, kind, subject);
        }

        return new PublishedEntryKey(audience, PublishedEntryKind.Unknown);
    }

    /// <summary>Gets the text of the column <c>name</c>: the kind, a space, and the subject.</summary>
    public string GetStoredName() => $"{StoredKindNames[Kind]} {Subject}";
}

/// <summary>What a <see cref="PublishedEntry"/> holds.</summary>
internal enum PublishedEntryKind
{
    /// <summary>A kind that only a later version of netfloor knows. Such an entry is ignored.</summary>
    Unknown,

    /// <summary>One device's <see cref="VersionedReading"/>, for the device's poller group.</summary>
    Reading,

    /// <summary>What a poll of one device must ask about, for the device's poller group.</summary>
    WatchList,

    /// <summary>What the forwarding check says about each pair.</summary>
    Forwarding,

    /// <summary>One numbered chunk of the links' states. A change rewrites only the chunks that it touches.</summary>
    LinkStates,

    /// <summary>One numbered chunk of the devices' states.</summary>
    DeviceStates,

    /// <summary>The <see cref="NetworkStateHeader"/>, which says how many chunks there are.</summary>
    StateHeader,

    /// <summary>The discovered devices and cables from which the report's model was built.</summary>
    DiscoveredNetwork,

    /// <summary>The bounds of one pair.</summary>
    PairReport,

    /// <summary>The <see cref="Messages.ReportHeader"/>, which lists the report's pairs.</summary>
    ReportHeader,

    /// <summary>The <see cref="LeaderHeartbeat"/>.</summary>
    Heartbeat,
}
