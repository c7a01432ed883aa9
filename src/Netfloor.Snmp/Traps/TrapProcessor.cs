using System.Net;
using System.Text;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Traps;

/// <summary>The outcome of one datagram at the trap port.</summary>
/// <param name="Notification">The notification, or null unless it was accepted and is not a repeat.</param>
/// <param name="Reply">The datagram to send back, if any.</param>
/// <param name="IsRefused">Whether the datagram was not a valid notification with configured credentials.</param>
internal readonly record struct TrapResult(
    Notification? Notification = null,
    byte[]? Reply = null,
    bool IsRefused = false
);

/// <summary>
/// Decodes and authenticates the datagrams that arrive at the trap port, and builds the replies to informs. It does no
/// I/O, and only one thread may call <see cref="Process"/>.
/// </summary>
/// <remarks>
/// An SNMPv3 trap is not checked for replay. A replayed trap can only cause a poll, and the check would lock out a
/// device that reboots without raising its boot count.
/// </remarks>
/// <param name="accepted">The credentials to accept at first.</param>
/// <param name="engineId">The id of the local SNMP engine, to which SNMPv3 informs must be addressed.</param>
/// <param name="boots">How many times the local engine has started.</param>
/// <param name="time">The clock that measures the local engine's time.</param>
internal sealed class TrapProcessor(IReadOnlyList<Credentials> accepted, byte[] engineId, int boots, TimeProvider time)
{
    // RFC 3414 lets a message's engine time differ from the engine's own by this much.
    private const int TimeWindowSeconds = 150;

    private const int MaxRememberedInforms = 1024;

    private static readonly TrapResult Refused = new(IsRefused: true);

    private readonly long _startTimestamp = time.GetTimestamp();
    private readonly Queue<(IPEndPoint Sender, int RequestId)> _recentInforms = [];

    /// <summary>The credentials to accept. Any thread may replace the list, but must not change it in place.</summary>
    public IReadOnlyList<Credentials> AcceptedCredentials { get; set; } = accepted;

    private EngineClock LocalEngine => new(engineId, boots, (int)time.GetElapsedTime(_startTimestamp).TotalSeconds);

    public TrapResult Process(byte[] datagram, IPEndPoint sender)
    {
        if (CommunityMessage.Decode(datagram) is { } communityMessage)
        {
            return ProcessCommunityMessage(communityMessage, sender);
        }

        return UsmMessage.Decode(datagram) is { } usmMessage ? ProcessUsmMessage(usmMessage, sender) : Refused;
    }

    private TrapResult ProcessCommunityMessage(CommunityMessage message, IPEndPoint sender)
    {
        var communities = AcceptedCredentials.OfType<CommunityCredentials>();
        if (!communities.Any(credentials => message.HasCommunity(credentials.Community)))
        {
            return Refused;
        }

        return Accept(message.Pdu, sender, encodeResponse: response => (message with { Pdu = response }).Encode());
    }

    // For a trap, the sender's engine is the authoritative one. For an inform it is the local engine, so the sender
    // must first learn that engine's id and clock from Reports.
    private TrapResult ProcessUsmMessage(UsmMessage message, IPEndPoint sender)
    {
        if (IsEngineDiscovery(message))
        {
            return CreateReport(message, UsmError.UnknownEngine, keys: null);
        }

        var keys = FindKeys(message);
        if (keys is null || message.ReadScopedPdu(keys) is not { } content)
        {
            return Refused;
        }

        if (content.Pdu.Type == PduType.Inform)
        {
            if (!IsForLocalEngine(message))
            {
                return CreateReport(message, UsmError.UnknownEngine, keys: null);
            }

            if (message.Level != SecurityLevel.None && !IsInTimeWindow(message.Engine))
            {
                return CreateReport(message, UsmError.NotInTimeWindow, keys);
            }
        }

        return Accept(content.Pdu, sender, EncodeResponse);

        byte[] EncodeResponse(Pdu response)
        {
            var header = message with { IsReportable = false, Engine = LocalEngine };
            return header.Encode(content with { Pdu = response }, keys);
        }
    }

    private bool IsForLocalEngine(UsmMessage message) => message.Engine.Id.AsSpan().SequenceEqual(engineId);

    private bool IsInTimeWindow(EngineClock claimed) =>
        claimed.Boots == boots && Math.Abs((long)claimed.Time - LocalEngine.Time) <= TimeWindowSeconds;

    /// <summary>
    /// Returns whether the sender is asking for the local engine's id, and an SNMPv3 user is configured.
    /// </summary>
    private bool IsEngineDiscovery(UsmMessage message) =>
        message.IsReportable
        && !IsForLocalEngine(message)
        && AcceptedCredentials.OfType<UserCredentials>().Any()
        && (message.Level == SecurityLevel.None || message.Engine.Id.Length == 0)
        && message.ReadScopedPdu(keys: null)?.Pdu.Type != PduType.Trap;

    /// <summary>Finds the keys that authenticate and decrypt a message. Several users may have the same name.</summary>
    private UsmKeys? FindKeys(UsmMessage message)
    {
        foreach (var user in AcceptedCredentials.OfType<UserCredentials>())
        {
            var hasSameName = Encoding.UTF8.GetBytes(user.User).AsSpan().SequenceEqual(message.User);
            if (!hasSameName || UsmMessage.GetSecurityLevel(user) != message.Level)
            {
                continue;
            }

            var keys = new UsmKeys(user, message.Engine.Id);
            var passesAuthentication = message.Level == SecurityLevel.None || message.IsAuthentic(keys);
            if (passesAuthentication && message.ReadScopedPdu(keys) is not null)
            {
                return keys;
            }
        }

        return null;
    }

    /// <summary>Handles a PDU whose credentials have been checked.</summary>
    private TrapResult Accept(Pdu pdu, IPEndPoint sender, Func<Pdu, byte[]> encodeResponse)
    {
        if (pdu.Type is PduType.Trap or PduType.TrapV1)
        {
            return new TrapResult(Notification.FromPdu(pdu, sender.Address));
        }

        if (pdu.Type != PduType.Inform)
        {
            return Refused;
        }

        // An inform is sent again if its response was lost. It is then answered again, but reported only once.
        var isRepeat = _recentInforms.Contains((sender, pdu.Id));
        _recentInforms.Enqueue((sender, pdu.Id));
        if (_recentInforms.Count > MaxRememberedInforms)
        {
            _recentInforms.Dequeue();
        }

        var notification = isRepeat ? null : Notification.FromPdu(pdu, sender.Address);
        return new TrapResult(notification, encodeResponse(new Pdu(PduType.Response, pdu.Id, pdu.VarBinds)));
    }

    /// <summary>Builds a Report that carries the local engine's id and clock, signed if keys are given.</summary>
    private TrapResult CreateReport(UsmMessage refused, UsmError error, UsmKeys? keys)
    {
        var requestId = refused.ReadScopedPdu(keys)?.Pdu.Id ?? 0;
        var counter = new VarBind(UsmMessage.UsmStats.Append((uint)error, 0), SnmpValue.Of(1, SnmpType.Counter32));
        var report = new Pdu(PduType.Report, requestId, [counter]);
        var level = keys is null ? SecurityLevel.None : SecurityLevel.Auth;
        var header = new UsmMessage(refused.Id, level, IsReportable: false, LocalEngine, refused.User);
        return new TrapResult(Reply: header.Encode(new ScopedPdu(engineId, Context: [], report), keys));
    }
}
