using Netfloor.Analysis.Views;
using Netfloor.Cluster.Messages;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Following;

/// <summary>Reassembles the leader's results from the entries in which they are published.</summary>
/// <remarks>
/// The leader writes all the entries of one update in one transaction, so a header never refers to an entry that has
/// not arrived. The class is not thread-safe.
/// </remarks>
internal sealed class PublishedResults
{
    private readonly Dictionary<PublishedEntryKey, object> _values = [];

    public NetworkState State { get; private set; } = NetworkState.Empty;

    public LeaderHeartbeat? Heartbeat => Find<LeaderHeartbeat>(PublishedEntryKind.Heartbeat);

    public ReportHeader? ReportHeader => Find<ReportHeader>(PublishedEntryKind.ReportHeader);

    /// <summary>The network that the report is about. It is published together with the first report.</summary>
    public DiscoveredNetwork? DiscoveredNetwork => Find<DiscoveredNetwork>(PublishedEntryKind.DiscoveredNetwork);

    public PairReport GetPairReport(string pairName) => Find<PairReport>(PublishedEntryKind.PairReport, pairName)!;

    /// <summary>Applies all of the entries or, if one of them cannot be read, none of them.</summary>
    /// <exception cref="InvalidDataException">An entry is in another message format, or is damaged.</exception>
    public void Apply(IReadOnlyList<PublishedEntry> entries)
    {
        var values = entries.Select(Deserialize).ToList();
        foreach (var (entry, value) in entries.Zip(values))
        {
            if (value is not null)
            {
                _values[entry.Key] = value;
            }
        }

        UpdateState([.. entries.Select(entry => entry.Key.Kind)]);
    }

    private static object? Deserialize(PublishedEntry entry) =>
        entry.Key.Kind switch
        {
            PublishedEntryKind.LinkStates => MessageSerializer.LinkStates.Deserialize(entry.Body),
            PublishedEntryKind.DeviceStates => MessageSerializer.DeviceStates.Deserialize(entry.Body),
            PublishedEntryKind.StateHeader => MessageSerializer.StateHeader.Deserialize(entry.Body),
            PublishedEntryKind.Forwarding => MessageSerializer.Forwarding.Deserialize(entry.Body),
            PublishedEntryKind.DiscoveredNetwork => MessageSerializer.DiscoveredNetwork.Deserialize(entry.Body),
            PublishedEntryKind.PairReport => MessageSerializer.PairReport.Deserialize(entry.Body),
            PublishedEntryKind.ReportHeader => MessageSerializer.ReportHeader.Deserialize(entry.Body),
            PublishedEntryKind.Heartbeat => MessageSerializer.Heartbeat.Deserialize(entry.Body),
            _ => null,
        };

    // A list whose chunks have not changed stays the same object, so that what is cached for it stays valid.
    private void UpdateState(HashSet<PublishedEntryKind> changedKinds)
    {
        var hasNewHeader = changedKinds.Contains(PublishedEntryKind.StateHeader);
        var hasNewDevices = hasNewHeader || changedKinds.Contains(PublishedEntryKind.DeviceStates);
        var hasNewLinks = hasNewHeader || changedKinds.Contains(PublishedEntryKind.LinkStates);
        var header = Find<NetworkStateHeader>(PublishedEntryKind.StateHeader);
        var hasNewRouting = changedKinds.Contains(PublishedEntryKind.DiscoveredNetwork);
        var hasNewForwarding = changedKinds.Contains(PublishedEntryKind.Forwarding);
        if (header is null || !(hasNewDevices || hasNewLinks || hasNewRouting || hasNewForwarding))
        {
            return;
        }

        var devices = hasNewDevices
            ? JoinChunks<DeviceState>(PublishedEntryKind.DeviceStates, header.DeviceChunkCount)
            : State.Devices;
        var links = hasNewLinks
            ? JoinChunks<LinkState>(PublishedEntryKind.LinkStates, header.LinkChunkCount)
            : State.Links;
        State = new NetworkState(devices, links)
        {
            UnroutedCables = header.UnroutedCables,
            Conditions = header.Conditions,
            Routing = DiscoveredNetwork?.Routing ?? State.Routing,
            Forwarding = Find<IReadOnlyDictionary<string, PairForwarding>>(PublishedEntryKind.Forwarding)
                ?? State.Forwarding,
        };
    }

    private IReadOnlyList<T> JoinChunks<T>(PublishedEntryKind kind, int chunkCount) =>
        [.. Enumerable.Range(0, chunkCount).SelectMany(number => Find<IReadOnlyList<T>>(kind, $"{number}")!)];

    private T? Find<T>(PublishedEntryKind kind, string subject = "")
        where T : class => _values.GetValueOrDefault(PublishedEntryKey.ForAllInstances(kind, subject)) as T;
}
