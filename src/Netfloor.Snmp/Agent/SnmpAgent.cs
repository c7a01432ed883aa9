using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>A read-only v1 and v2c agent on loopback, for simulated devices.</summary>
public sealed class SnmpAgent : IDisposable
{
    private const int MostValues = 100;
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly Secret _community;
    private readonly Func<MibView?> _view;
    private readonly TimeProvider _time;

    /// <param name="community">Any other is ignored.</param>
    /// <param name="view">Asked at each request. Null keeps the agent silent.</param>
    /// <param name="time">For <see cref="Delay"/>.</param>
    public SnmpAgent(Secret community, Func<MibView?> view, TimeProvider time)
        : this(community, view, time, new IPEndPoint(IPAddress.Loopback, 0)) { }

    internal SnmpAgent(Secret community, Func<MibView?> view, TimeProvider time, IPEndPoint at)
    {
        (_community, _view, _time) = (community, view, time);
        _socket.Bind(at);
        Address = new HostPort(IPAddress.Loopback.ToString(), ((IPEndPoint)_socket.LocalEndPoint!).Port);
        _ = Task.Run(ServeAsync);
    }

    public HostPort Address { get; }

    /// <summary>Added to each reply.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Turns a request and its right reply into the datagrams that are sent, to play a faulty agent.</summary>
    internal Func<CommunityMessage, CommunityMessage, IEnumerable<byte[]>> EncodeReplies { get; set; } =
        (_, reply) => [reply.Encode()];

    public void Dispose() => _socket.Dispose();

    private static Pdu Answer(CommunityMessage message, MibView view)
    {
        var (request, asked) = (message.Pdu, message.Pdu.VarBinds.Select(binding => binding.Oid).ToList());
        var answers = asked.ConvertAll(oid =>
            request.Type == PduType.Get ? new VarBind(oid, view.Get(oid)) : view.GetNext(oid)
        );
        var wanted = request.Type == PduType.GetBulk ? Math.Min((long)request.ErrorIndex * asked.Count, MostValues) : 0;
        while (answers.Count < wanted)
        {
            answers.Add(view.GetNext(answers[^asked.Count].Oid));
        }

        return
            message.Version == SnmpVersion.V1
            && answers.FindIndex(answer => !answer.Value.Exists) is >= 0 and var missing
            ? new Pdu(PduType.Response, request.Id, request.VarBinds)
            {
                Error = PduError.NoSuchName,
                ErrorIndex = missing + 1,
            }
            : new Pdu(PduType.Response, request.Id, answers);
    }

    private async Task ServeAsync()
    {
        try
        {
            while (true)
            {
                var datagram = await _socket.ReceiveDatagramAsync(CancellationToken.None);
                if (
                    CommunityMessage.Decode(datagram.Bytes)
                        is { Pdu.Type: PduType.Get or PduType.GetNext or PduType.GetBulk } request
                    && request.HasCommunity(_community)
                    && _view() is { } view
                )
                {
                    _ = SendAsync(
                        [.. EncodeReplies(request, request with { Pdu = Answer(request, view) })],
                        datagram.From
                    );
                }
            }
        }
        catch (Exception closed) when (closed is ObjectDisposedException or SocketException)
        {
            // Disposed.
        }
    }

    private async Task SendAsync(byte[][] replies, IPEndPoint manager)
    {
        await Task.Delay(Delay, _time);
        foreach (var reply in replies)
        {
            await _socket.SendToAsync(reply, manager);
        }
    }
}
