using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Testing;

/// <summary>Sends ICMP echo requests between the loopback addresses of all routers in a lab at once.</summary>
internal sealed class LoopbackPinger(NamespaceLab lab, RoutedDesign design) : IDisposable
{
    private const byte EchoRequest = 8;
    private const byte EchoReply = 0;
    private const int EchoLength = 8;
    private const int ChecksumOffset = 2;
    private const int SequenceOffset = 6;
    private const int IpHeaderLength = 20;
    private const int SourceAddressOffset = 12;

    // The kernel carries a packet through all namespaces, and the reply back, within the call that sends it.
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromMilliseconds(250);

    private readonly Dictionary<int, Socket> _sockets = [];
    private ushort _sequence;

    /// <summary>Pings once for each pair, and returns the pairs that got a reply. Calls must not overlap.</summary>
    public async Task<HashSet<LabPair>> PingAllAsync()
    {
        _sequence++;
        var request = new byte[EchoLength];
        request[0] = EchoRequest;
        BinaryPrimitives.WriteUInt16BigEndian(request.AsSpan(SequenceOffset), _sequence);
        var sum = (EchoRequest << 8) + _sequence;
        BinaryPrimitives.WriteUInt16BigEndian(request.AsSpan(ChecksumOffset), (ushort)~(sum + (sum >> 16)));
        foreach (var pair in design.Pairs)
        {
            Send(request, pair);
        }

        await Task.Delay(ReplyTimeout);
        return [.. _sockets.Keys.SelectMany(ReadReplies)];
    }

    public void Dispose()
    {
        foreach (var socket in _sockets.Values)
        {
            socket.Dispose();
        }
    }

    private IPEndPoint GetLoopback(int router) => new(IPAddress.Parse(design.GetRouter(router).LoopbackAddress), 0);

    private void Send(byte[] request, LabPair pair)
    {
        if (!_sockets.TryGetValue(pair.From, out var socket))
        {
            socket = lab.CreateSocket(NamespaceLab.GetRouterName(pair.From), SocketType.Raw, ProtocolType.Icmp);
            _sockets[pair.From] = socket;
            socket.Bind(GetLoopback(pair.From));
        }

        try
        {
            socket.SendTo(request, GetLoopback(pair.To));
        }
        catch (SocketException)
        {
            // The sender has no route, or one that discards the packet. The pair simply gets no reply.
        }
    }

    private IEnumerable<LabPair> ReadReplies(int router)
    {
        var packet = new byte[2048];
        while (_sockets[router].Available > 0)
        {
            _sockets[router].Receive(packet);
            var sequence = BinaryPrimitives.ReadUInt16BigEndian(packet.AsSpan(IpHeaderLength + SequenceOffset));
            if (packet[IpHeaderLength] == EchoReply && sequence == _sequence)
            {
                // The last byte of a loopback address is the router's number.
                yield return new LabPair(router, packet[SourceAddressOffset + 3]);
            }
        }
    }
}
