using System.Net;
using System.Text;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Traps;

/// <param name="Notification">Null unless it was accepted and is new.</param>
/// <param name="Reply">What to send back, if anything.</param>
/// <param name="IsRefused">It was malformed, or its credentials are not configured.</param>
internal readonly record struct TrapResult(
    Notification? Notification = null,
    byte[]? Reply = null,
    bool IsRefused = false
);

/// <summary>Decides what to make of each datagram at the trap port. Serves one thread.</summary>
/// <remarks>A v3 trap is not checked for replay. All that one can cause is a poll, and a sender that reboots without counting it is not locked out.</remarks>
internal sealed class TrapProcessor(IReadOnlyList<Credentials> accepted, byte[] engineId, int boots, TimeProvider time)
{
    private const int TimeWindowSeconds = 150;
    private const int InformsRemembered = 1024;
    private static readonly TrapResult Refused = new(IsRefused: true);

    private readonly long _started = time.GetTimestamp();
    private readonly Queue<(IPEndPoint, int)> _informs = [];

    /// <summary>Replaced whole, from any thread.</summary>
    public IReadOnlyList<Credentials> AcceptedCredentials { get; set; } = accepted;

    private EngineClock Clock => new(engineId, boots, (int)time.GetElapsedTime(_started).TotalSeconds);

    public TrapResult Process(byte[] datagram, IPEndPoint from)
    {
        if (CommunityMessage.Decode(datagram) is { } message)
        {
            return AcceptedCredentials
                .OfType<CommunityCredentials>()
                .Any(known => message.HasCommunity(known.Community))
                ? Accept(message.Pdu, from, response => (message with { Pdu = response }).Encode())
                : Refused;
        }

        return UsmMessage.Decode(datagram) is { } secured ? Process(secured, from) : Refused;
    }

    // For a trap the sender's engine is the authority. For an inform ours is, and the sender must first learn its id and clock.
    private TrapResult Process(UsmMessage message, IPEndPoint from)
    {
        var isToUs = message.Engine.Id.AsSpan().SequenceEqual(engineId);
        if (
            message.IsReportable
            && !isToUs
            && AcceptedCredentials.OfType<UserCredentials>().Any()
            && (message.Level == SecurityLevel.None || message.Engine.Id.Length == 0)
            && message.ReadScopedPdu(null)?.Pdu.Type != PduType.Trap
        )
        {
            return Report(message, UsmError.UnknownEngine, null);
        }

        var keys = AcceptedCredentials
            .OfType<UserCredentials>()
            .Where(user =>
                UsmMessage.GetSecurityLevel(user) == message.Level
                && Encoding.UTF8.GetBytes(user.User).AsSpan().SequenceEqual(message.User)
            )
            .Select(user => new UsmKeys(user, message.Engine.Id))
            .FirstOrDefault(keys =>
                (message.Level == SecurityLevel.None || message.IsAuthentic(keys))
                && message.ReadScopedPdu(keys) is not null
            );
        if (keys is null || message.ReadScopedPdu(keys) is not { } content)
        {
            return Refused;
        }

        var isTimely =
            message.Level == SecurityLevel.None
            || (message.Engine.Boots == boots && Math.Abs((long)message.Engine.Time - Clock.Time) <= TimeWindowSeconds);
        return content.Pdu.Type == PduType.Inform && !isToUs ? Report(message, UsmError.UnknownEngine, null)
            : content.Pdu.Type == PduType.Inform && !isTimely ? Report(message, UsmError.NotInTimeWindow, keys)
            : Accept(content.Pdu, from, response =>
                (message with { IsReportable = false, Engine = Clock }).Encode(content with { Pdu = response }, keys)
            );
    }

    private TrapResult Accept(Pdu pdu, IPEndPoint from, Func<Pdu, byte[]> wrap)
    {
        if (pdu.Type != PduType.Inform)
        {
            return pdu.Type is PduType.Trap or PduType.TrapV1
                ? new TrapResult(Notification.FromPdu(pdu, from.Address))
                : Refused;
        }

        // An inform whose reply was lost comes again. It is answered again and counted once.
        var isNew = !_informs.Contains((from, pdu.Id));
        _informs.Enqueue((from, pdu.Id));
        if (_informs.Count > InformsRemembered)
        {
            _informs.Dequeue();
        }

        return new TrapResult(
            isNew ? Notification.FromPdu(pdu, from.Address) : null,
            wrap(new Pdu(PduType.Response, pdu.Id, pdu.VarBinds))
        );
    }

    private TrapResult Report(UsmMessage about, UsmError error, UsmKeys? keys)
    {
        var report = new Pdu(
            PduType.Report,
            about.ReadScopedPdu(keys)?.Pdu.Id ?? 0,
            [new VarBind(UsmMessage.UsmStats.Append((uint)error, 0), SnmpValue.Of(1, SnmpType.Counter32))]
        );
        var header = new UsmMessage(
            about.Id,
            keys is null ? SecurityLevel.None : SecurityLevel.Auth,
            IsReportable: false,
            Clock,
            about.User
        );
        return new TrapResult(Reply: header.Encode(new ScopedPdu(engineId, [], report), keys));
    }
}
