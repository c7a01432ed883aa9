using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>
/// A read-only SNMPv1 and SNMPv2c agent for simulated devices. It serves a <see cref="MibView"/> on a free loopback
/// port, from when it is created until it is disposed.
/// </summary>
public sealed class SnmpAgent : IDisposable
{
    private const int MaxValuesPerGetBulk = 100;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly Secret _community;
    private readonly Func<MibView?> _getView;
    private readonly TimeProvider _time;

    /// <param name="community">The community to accept. A request with any other is ignored.</param>
    /// <param name="view">Returns the values to serve, at each request. If it returns null, no reply is sent.</param>
    /// <param name="time">The clock that measures <see cref="Delay"/>.</param>
    public SnmpAgent(Secret community, Func<MibView?> view, TimeProvider time)
        : this(community, view, time, new IPEndPoint(IPAddress.Loopback, port: 0)) { }

    internal SnmpAgent(Secret community, Func<MibView?> view, TimeProvider time, IPEndPoint at)
    {
        _community = community;
        _getView = view;
        _time = time;
        _socket.Bind(at);
        var boundPort = ((IPEndPoint)_socket.LocalEndPoint!).Port;
        Address = new HostPort(IPAddress.Loopback.ToString(), boundPort);
        _ = Task.Run(ServeAsync);
    }

    public HostPort Address { get; }

    /// <summary>How long the agent waits before it sends each reply.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>
    /// Turns a request and its correct reply into the datagrams that are sent. Tests replace it to simulate a faulty
    /// agent.
    /// </summary>
    internal Func<CommunityMessage, CommunityMessage, IEnumerable<byte[]>> EncodeReplies { get; set; } =
        (_, reply) => [reply.Encode()];

    public void Dispose() => _socket.Dispose();

    private static Pdu CreateResponse(CommunityMessage message, MibView view)
    {
        var request = message.Pdu;
        var values = ReadValues(request, view);

        // SNMPv1 cannot mark one value as missing, so the whole request fails and names the first such value.
        var firstMissing = message.Version == SnmpVersion.V1 ? values.FindIndex(varBind => !varBind.Value.Exists) : -1;
        if (firstMissing >= 0)
        {
            return new Pdu(PduType.Response, request.Id, request.VarBinds)
            {
                Error = PduError.NoSuchName,
                ErrorIndex = firstMissing + 1,
            };
        }

        return new Pdu(PduType.Response, request.Id, values);
    }

    private static List<VarBind> ReadValues(Pdu request, MibView view)
    {
        if (request.Type == PduType.Get)
        {
            return [.. request.VarBinds.Select(varBind => varBind with { Value = view.Get(varBind.Oid) })];
        }

        var values = request.VarBinds.Select(varBind => view.GetNext(varBind.Oid)).ToList();
        if (request.Type == PduType.GetBulk)
        {
            // Each further value follows the one in the same column of the row before.
            var columnCount = request.VarBinds.Count;
            var valueCount = Math.Min((long)request.MaxRepetitions * columnCount, MaxValuesPerGetBulk);
            while (values.Count < valueCount)
            {
                values.Add(view.GetNext(values[^columnCount].Oid));
            }
        }

        return values;
    }

    private async Task ServeAsync()
    {
        try
        {
            while (true)
            {
                var datagram = await _socket.ReceiveDatagramAsync(CancellationToken.None);
                HandleDatagram(datagram);
            }
        }
        catch (Exception failure) when (failure is ObjectDisposedException or SocketException)
        {
            // Disposing the agent closes the socket, which ends the loop.
        }
    }

    private void HandleDatagram(Datagram datagram)
    {
        var request = CommunityMessage.Decode(datagram.Bytes);
        if (request is not { Pdu.Type: PduType.Get or PduType.GetNext or PduType.GetBulk })
        {
            return;
        }

        if (!request.HasCommunity(_community) || _getView() is not { } view)
        {
            return;
        }

        // The send is not awaited, so that a delayed reply does not hold up later requests.
        var reply = request with { Pdu = CreateResponse(request, view) };
        _ = SendAfterDelayAsync([.. EncodeReplies(request, reply)], datagram.From);
    }

    private async Task SendAfterDelayAsync(byte[][] replies, IPEndPoint manager)
    {
        await Task.Delay(Delay, _time);
        foreach (var reply in replies)
        {
            await _socket.SendToAsync(reply, manager);
        }
    }
}
