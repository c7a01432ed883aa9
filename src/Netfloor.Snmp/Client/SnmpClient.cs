using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Client;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>Asks one device over UDP, and remembers what it has learnt about the device's limits.</summary>
public sealed class SnmpClient(SnmpTarget target, TimeProvider time) : ISnmpClient
{
    private const int AlwaysFits = 10;
    private readonly ISnmpSession _session = target.Credentials is UserCredentials user
        ? new UsmSession(user, time)
        : new CommunitySession((CommunityCredentials)target.Credentials);
    private readonly AdaptiveRequestSize _getSize = new(target.Limits.MaxRepetitions);
    private readonly AdaptiveRequestSize _walkSize = new(target.Limits.MaxRepetitions);
    private int _addressTurn;

    /// <summary>Where the last request went.</summary>
    public IPAddress? Address { get; private set; }

    public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        OperateAsync<IReadOnlyList<SnmpValue>>(
            async (channel, deadline) =>
            {
                var values = new SnmpValue[oids.Count];
                var open = Enumerable.Range(0, oids.Count).ToList();
                while (open.Count > 0)
                {
                    var asked = open.Take(_getSize.Current).ToList();
                    var reply = await AskAsync(
                        channel,
                        Pdu.CreateRequest(PduType.Get, asked.Select(i => oids[i])),
                        target.Limits.Retries,
                        deadline
                    ) ?? await AskLessAsync(channel, oids[asked[0]], asked.Count, deadline);
                    if (
                        reply.Error is PduError.NoSuchName or PduError.General
                        && reply.ErrorIndex >= 1
                        && reply.ErrorIndex <= asked.Count
                    )
                    {
                        // One missing value fails the whole request in v1, so the rest are asked for again.
                        values[asked[reply.ErrorIndex - 1]] = SnmpValue.Empty(
                            reply.Error == PduError.General ? SnmpType.Unreadable : SnmpType.NoSuchObject
                        );
                        open.RemoveAt(reply.ErrorIndex - 1);
                    }
                    else if (
                        reply.Error == PduError.None
                        && reply.VarBinds.Select(binding => binding.Oid).SequenceEqual(asked.Select(i => oids[i]))
                    )
                    {
                        asked
                            .Zip(reply.VarBinds)
                            .ToList()
                            .ForEach(answer => values[answer.First] = answer.Second.Value);
                        open.RemoveRange(0, asked.Count);
                        _getSize.RecordSuccess();
                    }
                    else
                    {
                        ShrinkOrFail(_getSize, asked.Count, reply);
                    }
                }

                return values;
            },
            cancel
        );

    public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) =>
        OperateAsync(
            async (channel, deadline) =>
            {
                var walk = new WalkProgress(columns, target.Limits);
                while (!walk.IsDone)
                {
                    var size = _walkSize.Current;
                    var request = walk.CreateNextRequest(
                        size,
                        bulk: size > 1 && target.Credentials.Version != SnmpVersion.V1
                    );
                    var reply = await AskAsync(
                        channel,
                        request,
                        size > 1 ? Math.Min(1, target.Limits.Retries) : target.Limits.Retries,
                        deadline
                    );
                    if (reply is null)
                    {
                        // Some agents meet a large request, or any GETBULK, with silence.
                        _walkSize.Shrink(size > 1 ? size : throw GiveUp(), divisor: 6);
                    }
                    else if (
                        reply.Error == PduError.NoSuchName
                        && reply.ErrorIndex >= 1
                        && reply.ErrorIndex <= request.VarBinds.Count
                        && request.Type == PduType.GetNext
                    )
                    {
                        walk.EndColumn(reply.ErrorIndex - 1);
                    }
                    else if (reply is { Error: PduError.None, VarBinds.Count: > 0 })
                    {
                        walk.AddResponse(request, reply);
                        _walkSize.RecordSuccess();
                    }
                    else
                    {
                        ShrinkOrFail(_walkSize, size, reply);
                    }
                }

                return walk.Result;
            },
            cancel
        );

    private static void ShrinkOrFail(AdaptiveRequestSize size, int asked, Pdu reply)
    {
        if (reply.Error is PduError.Authorization or PduError.NoAccess)
        {
            throw new SnmpException(
                "access denied: the user or community has no view here, or the device wants a higher security level"
            );
        }

        size.Shrink(
            asked > 1
                ? asked
                : throw new SnmpException($"the agent's reply is faulty (error status {(int)reply.Error})"),
            divisor: 2
        );
    }

    // A retry keeps its id, so that a late reply to the first attempt still counts.
    private async Task<Pdu?> AskAsync(UdpChannel channel, Pdu request, int retries, CancellationToken cancel)
    {
        Pdu? reply = null;
        for (var attempt = 0; attempt <= retries && reply is null; attempt++)
        {
            reply = await _session.SendAsync(channel, request, cancel);
        }

        return reply;
    }

    // Tells a silent device from one that drops only large requests, which is then treated as if it had said so.
    private async Task<Pdu> AskLessAsync(UdpChannel channel, Oid first, int asked, CancellationToken cancel) =>
        asked > AlwaysFits
        && await _session.SendAsync(channel, Pdu.CreateRequest(PduType.Get, [first]), cancel) is { } reply
            ? reply with
            {
                Error = PduError.TooBig,
            }
            : throw GiveUp();

    private SnmpException GiveUp()
    {
        _addressTurn++;
        return _session.OnTimeout();
    }

    private async Task<T> OperateAsync<T>(
        Func<UdpChannel, CancellationToken, Task<T>> operation,
        CancellationToken cancel
    )
    {
        using var deadline = new CancellationTokenSource(target.Limits.WalkDeadline, time);
        using var link = cancel.Register(deadline.Cancel);
        try
        {
            // A name with several addresses gets the next one after each failure.
            var addresses = IPAddress.TryParse(target.Address.Host, out var literal)
                ? [literal]
                : await Dns.GetHostAddressesAsync(target.Address.Host, deadline.Token);
            Address =
                addresses.Length > 0
                    ? addresses
                        .OrderBy(address => address.AddressFamily)
                        .ElementAt((_addressTurn & int.MaxValue) % addresses.Length)
                    : throw new SocketException((int)SocketError.HostNotFound);
            using var channel = new UdpChannel(
                new IPEndPoint(Address, target.Address.Port),
                target.Limits.Timeout,
                time
            );
            return await operation(channel, deadline.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new SnmpException(
                $"the agent was still answering at the deadline of {target.Limits.WalkDeadline.TotalSeconds} s; raise walk_deadline"
            );
        }
        catch (System.Security.Cryptography.CryptographicException failure)
        {
            throw new SnmpException($"this machine's cryptography refuses the protocol or key: {failure.Message}");
        }
        catch (SocketException failure)
        {
            _addressTurn++;
            throw new SnmpException(
                failure.SocketErrorCode is SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData
                    ? $"the name {target.Address.Host} does not resolve"
                    : $"no answer: {failure.Message}",
                isSilence: true
            );
        }
    }
}
