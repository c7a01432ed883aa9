using System.Text;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>Exchanges PDUs with one device in SNMPv3, under the user-based security model (USM, RFC 3414).</summary>
/// <remarks>
/// The session first discovers the id and clock of the agent's SNMP engine, and discovers them again if the agent stops
/// accepting them. They are cached for each device and not by engine id, because cloned devices share an engine id.
/// </remarks>
internal sealed class UsmSession(UserCredentials user, TimeProvider time) : ISnmpSession
{
    // This is enough to learn the engine's id and its true clock and to make the request, even if the agent restarts
    // in between.
    private const int MaxExchanges = 5;

    private static readonly Oid SnmpUnavailableContexts = Oid.Parse("1.3.6.1.6.3.12.1.4");
    private static readonly Oid SnmpUnknownContexts = Oid.Parse("1.3.6.1.6.3.12.1.5");

    private readonly byte[] _userName = Encoding.UTF8.GetBytes(user.User);
    private readonly SecurityLevel _securityLevel = UsmMessage.GetSecurityLevel(user);
    private volatile RemoteEngine? _engine;

    public async Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel)
    {
        for (var exchange = 0; exchange < MaxExchanges; exchange++)
        {
            var engine = _engine;
            if (engine is null)
            {
                engine = await DiscoverEngineAsync(channel, cancel);
                _engine = engine;
            }

            if (engine is null)
            {
                return null;
            }

            var reply = await channel.ExchangeAsync(
                EncodeRequest(request, engine),
                datagram => DecodeReply(datagram, request.Id, engine.Keys),
                cancel
            );
            if (reply is null)
            {
                return null;
            }

            if (reply.Pdu.Type == PduType.Response)
            {
                _engine = SynchronizeClock(engine, reply) with { HasResponded = true };
                return reply.Pdu;
            }

            HandleReport(engine, reply);
        }

        _engine = null;
        throw new SnmpException("the agent keeps refusing its own engine id or clock");
    }

    public SnmpException OnTimeout()
    {
        var engine = Interlocked.Exchange(ref _engine, null);
        var answeredOnlyDiscovery = engine is { HasResponded: false };
        var message = answeredOnlyDiscovery
            ? "the agent answers but ignores this user's requests: wrong privacy password or protocol "
                + "(AES192 and AES256 each have a C variant), or unknown context"
            : "no answer: the device is down or filtered, or does not speak SNMPv3";
        return new SnmpException(message, isSilence: true);
    }

    /// <summary>Returns the USM error that a Report's counter stands for, or null for any other counter.</summary>
    private static UsmError? GetUsmError(Oid? counter) =>
        counter?.IsUnder(UsmMessage.UsmStats) == true ? (UsmError)counter.After(UsmMessage.UsmStats).Arcs[0] : null;

    private static bool IsContextError(Oid? counter) =>
        counter is not null
        && (counter.Arcs.StartsWith(SnmpUnavailableContexts.Arcs) || counter.Arcs.StartsWith(SnmpUnknownContexts.Arcs));

    private static string ExplainReport(Oid? counter) =>
        GetUsmError(counter) switch
        {
            UsmError.UnsupportedSecurityLevel => "wrong security level for this user",
            UsmError.UnknownUser => "wrong user: the agent does not know this username",
            UsmError.WrongDigest => "wrong password or authentication protocol",
            UsmError.Decryption => "wrong privacy password or protocol",
            _ when IsContextError(counter) => "unknown context: check context_name",
            _ => $"the agent refuses the request ({counter})",
        };

    private static UsmMessage? DecodeDiscoveryReply(byte[] datagram, int requestId) =>
        UsmMessage.Decode(datagram) is { Engine.Id.Length: > 0 } message && message.Id == requestId ? message : null;

    /// <summary>Prepares for another attempt after a Report, or throws if another attempt cannot help.</summary>
    private void HandleReport(RemoteEngine engine, Reply report)
    {
        var counter = report.Pdu.VarBinds is [var first, ..] ? first.Oid : null;
        var error = GetUsmError(counter);
        if (error == UsmError.NotInTimeWindow)
        {
            _engine = SynchronizeClock(engine, report);
            return;
        }

        _engine = null;
        if (error != UsmError.UnknownEngine)
        {
            throw new SnmpException(ExplainReport(counter));
        }
    }

    // Even a clock that has gone back is accepted, because some devices reboot without raising their boot count. The
    // reply carries the random id of the request, so it is not a replay.
    private RemoteEngine SynchronizeClock(RemoteEngine engine, Reply reply) =>
        engine with
        {
            Clock = reply.Message.Engine with { Id = engine.Clock.Id },
            ClockTimestamp = time.GetTimestamp(),
        };

    // An empty, unauthenticated request makes the agent report its engine id and clock (RFC 3414, section 4).
    private async Task<RemoteEngine?> DiscoverEngineAsync(UdpChannel channel, CancellationToken cancel)
    {
        var probe = Pdu.CreateRequest(PduType.Get, oids: []);
        var unknownEngine = new EngineClock(Id: [], Boots: 0, Time: 0);
        var message = new UsmMessage(probe.Id, SecurityLevel.None, IsReportable: true, unknownEngine, User: []);
        var encoded = message.Encode(new ScopedPdu(EngineId: [], Context: [], probe), keys: null);
        var reply = await channel.ExchangeAsync(encoded, datagram => DecodeDiscoveryReply(datagram, probe.Id), cancel);
        if (reply is null)
        {
            return null;
        }

        return new RemoteEngine(
            reply.Engine,
            time.GetTimestamp(),
            new UsmKeys(user, reply.Engine.Id),
            HasResponded: false
        );
    }

    private byte[] EncodeRequest(Pdu request, RemoteEngine engine)
    {
        var elapsedSeconds = (int)time.GetElapsedTime(engine.ClockTimestamp).TotalSeconds;
        var clock = engine.Clock with { Time = engine.Clock.Time + elapsedSeconds };
        var message = new UsmMessage(request.Id, _securityLevel, IsReportable: true, clock, _userName);
        return message.Encode(new ScopedPdu(clock.Id, Encoding.UTF8.GetBytes(user.Context), request), engine.Keys);
    }

    /// <summary>Returns null unless the datagram is an acceptable Response or Report for the given request.</summary>
    private Reply? DecodeReply(byte[] datagram, int requestId, UsmKeys keys)
    {
        if (UsmMessage.Decode(datagram) is not { } message || message.Id != requestId)
        {
            return null;
        }

        if (message.Level != SecurityLevel.None && !message.IsAuthentic(keys))
        {
            return null;
        }

        if (message.ReadScopedPdu(keys)?.Pdu is not { } pdu)
        {
            return null;
        }

        // A Report may be unauthenticated, because the agent may have been unable to use the key. A Response must have
        // the security level of the request, or anyone could forge it.
        var isValidResponse = pdu.Type == PduType.Response && pdu.Id == requestId && message.Level == _securityLevel;
        return isValidResponse || pdu.Type == PduType.Report ? new Reply(message, pdu) : null;
    }

    /// <summary>What is known about the agent's SNMP engine.</summary>
    /// <param name="Clock">The engine's id and clock, as it last reported them.</param>
    /// <param name="ClockTimestamp">When it reported them, as a <see cref="TimeProvider"/> timestamp.</param>
    /// <param name="Keys">The user's keys for this engine.</param>
    /// <param name="HasResponded">Whether the engine has answered a real request, and not only the discovery.</param>
    private sealed record RemoteEngine(EngineClock Clock, long ClockTimestamp, UsmKeys Keys, bool HasResponded);

    private sealed record Reply(UsmMessage Message, Pdu Pdu);
}
