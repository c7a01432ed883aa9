using System.Text;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>SNMPv3 with one device. The engine is remembered for each device and never by its id, which clones share.</summary>
internal sealed class UsmSession(UserCredentials user, TimeProvider time) : ISnmpSession
{
    // Finding the engine, then its true clock, then the request itself, with one to spare for a restart in between.
    private const int MostExchanges = 5;

    private readonly byte[] _name = Encoding.UTF8.GetBytes(user.User);
    private readonly SecurityLevel _level = UsmMessage.GetSecurityLevel(user);
    private volatile Engine? _engine;

    public async Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel)
    {
        for (var exchange = 0; exchange < MostExchanges; exchange++)
        {
            if ((_engine ??= await DiscoverAsync(channel, cancel)) is not { } engine)
            {
                return null;
            }

            var clock = engine.Clock with
            {
                Time = engine.Clock.Time + (int)time.GetElapsedTime(engine.At).TotalSeconds,
            };
            var message = new UsmMessage(request.Id, _level, IsReportable: true, clock, _name).Encode(
                new ScopedPdu(clock.Id, Encoding.UTF8.GetBytes(user.Context), request),
                engine.Keys
            );
            if (
                await channel.ExchangeAsync(message, datagram => Accept(datagram, request.Id, engine.Keys), cancel)
                is not var (reply, pdu)
            )
            {
                return null;
            }

            // A clock that has gone back is believed too: some devices reboot without counting it, and the reply is known to be fresh.
            var error =
                pdu.VarBinds is [{ Oid: var counter }, ..] && counter.IsUnder(UsmMessage.UsmStats)
                    ? (UsmError)counter.After(UsmMessage.UsmStats).Arcs[0]
                    : 0;
            var isResponse = pdu.Type == PduType.Response;
            _engine =
                isResponse || error == UsmError.NotInTimeWindow
                    ? engine with
                    {
                        Clock = reply.Engine with { Id = clock.Id },
                        At = time.GetTimestamp(),
                        HasAnswered = isResponse || engine.HasAnswered,
                    }
                    : null;
            if (isResponse)
            {
                return pdu;
            }

            if (error is not (UsmError.NotInTimeWindow or UsmError.UnknownEngine))
            {
                throw new SnmpException(Explain(error, pdu));
            }
        }

        _engine = null;
        throw new SnmpException("the agent keeps refusing its own engine id or clock");
    }

    public SnmpException OnTimeout()
    {
        var engine = Interlocked.Exchange(ref _engine, null);
        return engine is { HasAnswered: false }
            ? new SnmpException(
                "the agent answers but ignores this user's requests: wrong privacy password or protocol (AES192 and AES256 each have a C variant), or unknown context",
                isSilence: true
            )
            : new SnmpException("no answer: the device is down or filtered, or does not speak SNMPv3", isSilence: true);
    }

    private static string Explain(UsmError error, Pdu report) =>
        error switch
        {
            UsmError.UnsupportedSecurityLevel => "wrong security level for this user",
            UsmError.UnknownUser => "wrong user: the agent does not know this username",
            UsmError.WrongDigest => "wrong password or authentication protocol",
            UsmError.Decryption => "wrong privacy password or protocol",
            _ when report.VarBinds is [{ Oid.Arcs: [1, 3, 6, 1, 6, 3, 12, 1, 4 or 5, ..] }, ..] =>
                "unknown context: check context_name",
            _ => $"the agent refuses the request ({report.VarBinds.Select(binding => binding.Oid).FirstOrDefault()})",
        };

    private async Task<Engine?> DiscoverAsync(UdpChannel channel, CancellationToken cancel)
    {
        var probe = Pdu.CreateRequest(PduType.Get, []);
        var reply = await channel.ExchangeAsync(
            new UsmMessage(probe.Id, SecurityLevel.None, IsReportable: true, new EngineClock([], 0, 0), []).Encode(
                new ScopedPdu([], [], probe),
                null
            ),
            datagram =>
                UsmMessage.Decode(datagram) is { Engine.Id.Length: > 0 } message && message.Id == probe.Id
                    ? message
                    : null,
            cancel
        );
        return reply is null
            ? null
            : new Engine(reply.Engine, time.GetTimestamp(), new UsmKeys(user, reply.Engine.Id), HasAnswered: false);
    }

    // A Report may come unsigned, since the agent could not use the key. A Response never counts below the level that was asked for.
    private Reply? Accept(byte[] datagram, int id, UsmKeys keys) =>
        UsmMessage.Decode(datagram) is { } message
        && message.Id == id
        && (message.Level == SecurityLevel.None || message.IsAuthentic(keys))
        && message.ReadScopedPdu(keys)?.Pdu is { } pdu
        && (pdu.Type == PduType.Report || (pdu.Type == PduType.Response && pdu.Id == id && message.Level == _level))
            ? new Reply(message, pdu)
            : null;

    private sealed record Engine(EngineClock Clock, long At, UsmKeys Keys, bool HasAnswered);

    private sealed record Reply(UsmMessage Message, Pdu Pdu);
}
