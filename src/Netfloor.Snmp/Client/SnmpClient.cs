using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using Netfloor.Snmp.Client;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>
/// Reads one device with SNMP v1, v2c or v3 over UDP. It splits and retries requests, and remembers how large a request
/// the device can handle.
/// </summary>
public sealed class SnmpClient(SnmpTarget target, TimeProvider time) : ISnmpClient
{
    // Every agent is assumed to handle a GET of this many values, so a timeout at this size is not blamed on the size.
    private const int SafeGetSize = 10;

    // Each timeout costs seconds, so a walk's size shrinks faster after a timeout than after an error reply.
    private const int ShrinkDivisor = 2;
    private const int WalkTimeoutShrinkDivisor = 6;

    private readonly ISnmpSession _session = target.Credentials is UserCredentials user
        ? new UsmSession(user, time)
        : new CommunitySession((CommunityCredentials)target.Credentials);
    private readonly AdaptiveRequestSize _getSize = new(target.Limits.MaxRepetitions);
    private readonly AdaptiveRequestSize _getNextSize = new(target.Limits.MaxRepetitions);
    private readonly AdaptiveRequestSize _walkSize = new(target.Limits.MaxRepetitions);

    // If the host name has several addresses, each failure moves on to the next.
    private int _failureCount;

    /// <summary>The address that the latest request was sent to.</summary>
    public IPAddress? Address { get; private set; }

    public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        RunWithDeadlineAsync<IReadOnlyList<SnmpValue>>(
            async (channel, deadline) =>
            {
                var varBinds = await RequestInBatchesAsync(channel, PduType.Get, oids, deadline);
                return Array.ConvertAll(varBinds, varBind => varBind.Value);
            },
            cancel
        );

    public Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        RunWithDeadlineAsync<IReadOnlyList<VarBind>>(
            async (channel, deadline) => await RequestInBatchesAsync(channel, PduType.GetNext, oids, deadline),
            cancel
        );

    public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) => RunWithDeadlineAsync((channel, deadline) => WalkColumnsAsync(channel, columns, deadline), cancel);

    /// <summary>
    /// Returns the position in the request of the OID that an error blames, or null if there is none.
    /// </summary>
    private static int? FindBlamedPosition(Pdu request, Pdu response) =>
        response.ErrorIndex >= 1 && response.ErrorIndex <= request.VarBinds.Count ? response.ErrorIndex - 1 : null;

    private static bool HasSameOids(Pdu request, Pdu response) =>
        response.VarBinds.Select(varBind => varBind.Oid).SequenceEqual(request.VarBinds.Select(varBind => varBind.Oid));

    private static bool AnswersEveryOid(Pdu request, Pdu response) =>
        request.Type == PduType.Get
            ? HasSameOids(request, response)
            : response.VarBinds.Count == request.VarBinds.Count;

    /// <summary>Handles an unusable response by trying smaller requests, if that can help.</summary>
    private static void ShrinkOrThrow(AdaptiveRequestSize size, int failedSize, Pdu response)
    {
        if (response.Error is PduError.Authorization or PduError.NoAccess)
        {
            throw new SnmpException(
                "access denied: the user or community has no view here, or the device wants a higher security level"
            );
        }

        if (failedSize <= 1)
        {
            throw new SnmpException($"the agent's reply is faulty (error status {(int)response.Error})");
        }

        size.Shrink(failedSize, ShrinkDivisor);
    }

    /// <summary>Sends GET or GETNEXT requests until every OID has its answer.</summary>
    private async Task<VarBind[]> RequestInBatchesAsync(
        UdpChannel channel,
        PduType requestType,
        IReadOnlyList<Oid> oids,
        CancellationToken cancel
    )
    {
        var size = requestType == PduType.Get ? _getSize : _getNextSize;
        var missingType = requestType == PduType.Get ? SnmpType.NoSuchObject : SnmpType.EndOfMibView;

        // "pending" holds the positions of the OIDs that have no value yet. Each batch is taken from its front.
        var values = new VarBind[oids.Count];
        var pending = Enumerable.Range(0, oids.Count).ToList();
        while (pending.Count > 0)
        {
            var request = Pdu.CreateRequest(requestType, pending.Take(size.Current).Select(position => oids[position]));
            var batchSize = request.VarBinds.Count;
            var response = await SendWithRetriesAsync(channel, request, target.Limits.Retries, cancel);
            if (response is null)
            {
                await ThrowUnlessOnlyTooLargeAsync(channel, request, cancel);
                size.Shrink(batchSize, ShrinkDivisor);
            }
            else if (
                response.Error is PduError.NoSuchName or PduError.General
                && FindBlamedPosition(request, response) is { } blamed
            )
            {
                // One bad OID fails the whole request, as a missing one does in v1, so the others are requested again.
                var type = response.Error == PduError.General ? SnmpType.Unreadable : missingType;
                values[pending[blamed]] = new VarBind(oids[pending[blamed]], SnmpValue.Empty(type));
                pending.RemoveAt(blamed);
            }
            else if (response.Error == PduError.None && AnswersEveryOid(request, response))
            {
                for (var i = 0; i < batchSize; i++)
                {
                    values[pending[i]] = response.VarBinds[i];
                }

                pending.RemoveRange(0, batchSize);
                size.RecordSuccess();
            }
            else
            {
                ShrinkOrThrow(size, batchSize, response);
            }
        }

        return values;
    }

    private async Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkColumnsAsync(
        UdpChannel channel,
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    )
    {
        var walk = new WalkProgress(columns, target.Limits);
        while (!walk.IsDone)
        {
            // A request that can still shrink gets at most one retry, because its size may be why it is ignored.
            var size = _walkSize.Current;
            var canShrink = size > 1;
            var retries = canShrink ? Math.Min(1, target.Limits.Retries) : target.Limits.Retries;
            var usesGetBulk = canShrink && target.Credentials.Version != SnmpVersion.V1;
            var request = walk.CreateNextRequest(size, usesGetBulk);
            var response = await SendWithRetriesAsync(channel, request, retries, cancel);
            if (response is null)
            {
                if (!canShrink)
                {
                    throw RecordTimeout();
                }

                // Some agents ignore a large request, or any GETBULK.
                _walkSize.Shrink(size, WalkTimeoutShrinkDivisor);
            }
            else if (
                !usesGetBulk
                && response.Error == PduError.NoSuchName
                && FindBlamedPosition(request, response) is { } blamed
            )
            {
                // This is how SNMPv1 says that a column has reached the end of the MIB.
                walk.EndColumn(blamed);
            }
            else if (response is { Error: PduError.None, VarBinds.Count: > 0 })
            {
                walk.AddResponse(request, response);
                _walkSize.RecordSuccess();
            }
            else
            {
                ShrinkOrThrow(_walkSize, size, response);
            }
        }

        return walk.Result;
    }

    // A retry keeps the request's id, so that a late response to an earlier attempt still counts.
    private async Task<Pdu?> SendWithRetriesAsync(
        UdpChannel channel,
        Pdu request,
        int retries,
        CancellationToken cancel
    )
    {
        for (var attempt = 0; attempt <= retries; attempt++)
        {
            if (await _session.SendAsync(channel, request, cancel) is { } response)
            {
                return response;
            }
        }

        return null;
    }

    /// <summary>
    /// After a GET or GETNEXT has timed out, requests a single value to tell a silent device from one that only drops
    /// large requests. Throws if the device is silent.
    /// </summary>
    private async Task ThrowUnlessOnlyTooLargeAsync(UdpChannel channel, Pdu unanswered, CancellationToken cancel)
    {
        if (unanswered.VarBinds.Count <= SafeGetSize)
        {
            throw RecordTimeout();
        }

        var probe = Pdu.CreateRequest(unanswered.Type, [unanswered.VarBinds[0].Oid]);
        if (await _session.SendAsync(channel, probe, cancel) is null)
        {
            throw RecordTimeout();
        }
    }

    /// <summary>Notes that the device is silent, and returns the exception to throw.</summary>
    private SnmpException RecordTimeout()
    {
        _failureCount++;
        return _session.OnTimeout();
    }

    /// <summary>Runs a GET or a walk on a socket of its own, and turns its failures into SNMP exceptions.</summary>
    private async Task<T> RunWithDeadlineAsync<T>(
        Func<UdpChannel, CancellationToken, Task<T>> operation,
        CancellationToken cancel
    )
    {
        using var deadline = new CancellationTokenSource(target.Limits.WalkDeadline, time);
        using var registration = cancel.Register(deadline.Cancel);
        try
        {
            var address = await ResolveAddressAsync(deadline.Token);
            Address = address;
            using var channel = new UdpChannel(
                new IPEndPoint(address, target.Address.Port),
                target.Limits.Timeout,
                time
            );
            return await operation(channel, deadline.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            var seconds = target.Limits.WalkDeadline.TotalSeconds;
            throw new SnmpException(
                $"the agent was still answering at the deadline of {seconds} s; raise walk_deadline"
            );
        }
        catch (CryptographicException failure)
        {
            throw new SnmpException($"this machine's cryptography refuses the protocol or key: {failure.Message}");
        }
        catch (SocketException failure)
        {
            _failureCount++;
            var isDnsFailure =
                failure.SocketErrorCode is SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData;
            var message = isDnsFailure
                ? $"the name {target.Address.Host} does not resolve"
                : $"no answer: {failure.Message}";
            throw new SnmpException(message, isSilence: true);
        }
    }

    private async ValueTask<IPAddress> ResolveAddressAsync(CancellationToken cancel)
    {
        if (IPAddress.TryParse(target.Address.Host, out var literal))
        {
            return literal;
        }

        var addresses = await Dns.GetHostAddressesAsync(target.Address.Host, cancel);
        if (addresses.Length == 0)
        {
            throw new SocketException((int)SocketError.HostNotFound);
        }

        // IPv4 addresses sort first. The mask keeps the position valid if the count overflows.
        var position = (_failureCount & int.MaxValue) % addresses.Length;
        return addresses.OrderBy(address => address.AddressFamily).ElementAt(position);
    }
}
