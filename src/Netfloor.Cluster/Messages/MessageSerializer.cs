using Netfloor.Analysis.Views;
using Netfloor.Cluster.Messages.Wire;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Messages;

/// <summary>Converts one type of value to the bytes of a message, and back.</summary>
internal sealed class MessageSerializer<T>(Func<T, byte[]> serialize, Func<ArraySegment<byte>, T> deserialize)
{
    public byte[] Serialize(T value) => serialize(value);

    /// <exception cref="InvalidDataException">The message has another format version, or is damaged.</exception>
    public T Deserialize(ArraySegment<byte> message) => deserialize(message);
}

/// <summary>Lists every type of message that instances exchange, each with its serializer.</summary>
/// <remarks>
/// A domain value is never serialized itself. It is mapped to a data transfer object (DTO) in <see cref="Wire"/>, whose
/// JSON names are written out, so renaming or restructuring a domain type cannot change what is sent.
/// </remarks>
internal static class MessageSerializer
{
    public static MessageSerializer<IReadOnlyList<PollResultMessage>> PollResults { get; } =
        CreateForList<PollResultMessage, PollResultDto>(PollResultDto.From, dto => dto.ToDomain());

    public static MessageSerializer<DeviceReading> Reading { get; } =
        Create<DeviceReading, DeviceReadingDto>(DeviceReadingDto.From, dto => dto.ToDomain());

    public static MessageSerializer<WatchList> WatchList { get; } =
        Create<WatchList, WatchListDto>(WatchListDto.From, dto => dto.ToDomain());

    public static MessageSerializer<IReadOnlyDictionary<string, PairForwarding>> Forwarding { get; } =
        Create<IReadOnlyDictionary<string, PairForwarding>, PairForwardingDto[]>(
            byPair => [.. byPair.Select(entry => PairForwardingDto.From(entry.Key, entry.Value))],
            dtos => dtos.ToDictionary(dto => dto.Pair, dto => dto.ToDomain())
        );

    public static MessageSerializer<IReadOnlyList<LinkState>> LinkStates { get; } =
        CreateForList<LinkState, LinkStateDto>(LinkStateDto.From, dto => dto.ToDomain());

    public static MessageSerializer<IReadOnlyList<DeviceState>> DeviceStates { get; } =
        CreateForList<DeviceState, DeviceStateDto>(DeviceStateDto.From, dto => dto.ToDomain());

    public static MessageSerializer<NetworkStateHeader> StateHeader { get; } =
        Create<NetworkStateHeader, NetworkStateHeaderDto>(NetworkStateHeaderDto.From, dto => dto.ToDomain());

    public static MessageSerializer<DiscoveredNetwork> DiscoveredNetwork { get; } =
        Create<DiscoveredNetwork, DiscoveredNetworkDto>(DiscoveredNetworkDto.From, dto => dto.ToDomain());

    public static MessageSerializer<PairReport> PairReport { get; } =
        Create<PairReport, PairReportDto>(PairReportDto.From, dto => dto.ToDomain());

    public static MessageSerializer<ReportHeader> ReportHeader { get; } =
        Create<ReportHeader, ReportHeaderDto>(ReportHeaderDto.From, dto => dto.ToDomain());

    public static MessageSerializer<LeaderHeartbeat> Heartbeat { get; } =
        Create<LeaderHeartbeat, LeaderHeartbeatDto>(LeaderHeartbeatDto.From, dto => dto.ToDomain());

    private static MessageSerializer<T> Create<T, TDto>(Func<T, TDto> toDto, Func<TDto, T> toDomain) =>
        new(value => MessageFormat.Write(toDto(value)), message => MessageFormat.Read(message, toDomain));

    private static MessageSerializer<IReadOnlyList<T>> CreateForList<T, TDto>(
        Func<T, TDto> toDto,
        Func<TDto, T> toDomain
    ) => Create<IReadOnlyList<T>, TDto[]>(items => [.. items.Select(toDto)], dtos => dtos.Select(toDomain).ToArray());
}
