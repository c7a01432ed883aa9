using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Traps;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>Listens for traps and informs of all three versions, and answers the informs.</summary>
public sealed class TrapReceiver : IDisposable
{
    private readonly Socket _socket;
    private readonly TrapProcessor _gate;

    /// <param name="listen">Where.</param>
    /// <param name="accepted">A community counts for v1 and v2c alike.</param>
    /// <param name="engineId">Ours, for v3 informs. Senders keep keys for it, so it must stay the same from run to run.</param>
    /// <param name="boots">How many times that engine has started.</param>
    /// <param name="time">Its clock.</param>
    /// <exception cref="SocketException">The address cannot be bound.</exception>
    public TrapReceiver(
        IPEndPoint listen,
        IReadOnlyList<Credentials> accepted,
        byte[] engineId,
        int boots,
        TimeProvider time
    )
    {
        _gate = new TrapProcessor(accepted, engineId, boots, time);
        _socket = new Socket(listen.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = 1 << 20 };
        try
        {
            if (listen.Address.Equals(IPAddress.IPv6Any))
            {
                _socket.DualMode = true;
            }

            _socket.Bind(listen);
        }
        catch
        {
            _socket.Dispose();
            throw;
        }
    }

    public IPEndPoint Address => (IPEndPoint)_socket.LocalEndPoint!;

    public long Accepted { get; private set; }

    public long Refused { get; private set; }

    /// <summary>Runs until it is cancelled. No datagram ends it.</summary>
    public async Task RunAsync(Action<Notification> notify, CancellationToken stop)
    {
        while (true)
        {
            var datagram = await _socket.ReceiveDatagramAsync(stop);
            var verdict = _gate.Process(datagram.Bytes, datagram.From);
            Refused += verdict.IsRefused ? 1 : 0;
            if (verdict.Notification is { } notification)
            {
                Accepted++;
                notify(notification);
            }

            if (verdict.Reply is { } reply)
            {
                await ReplyAsync(reply, datagram, stop);
            }
        }
    }

    /// <summary>Accepts only these from now on.</summary>
    public void Accept(IReadOnlyList<Credentials> accepted) => _gate.AcceptedCredentials = accepted;

    public void Dispose() => _socket.Dispose();

    // A sender may accept a reply only from the address that it wrote to, which on a machine with several is not
    // always the one that the system would choose. A second socket on the same port can insist on it.
    private async Task ReplyAsync(byte[] reply, Datagram to, CancellationToken stop)
    {
        try
        {
            if (!Address.Address.Equals(IPAddress.Any) && !Address.Address.Equals(IPAddress.IPv6Any))
            {
                await _socket.SendToAsync(reply, to.From, stop);
                return;
            }

            var (local, remote) = to.From.Address.IsIPv4MappedToIPv6
                ? (to.To.MapToIPv4(), to.From.Address.MapToIPv4())
                : (to.To, to.From.Address);
            using var exact = new Socket(remote.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
            exact.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
            exact.Bind(new IPEndPoint(local, Address.Port));
            await exact.SendToAsync(reply, new IPEndPoint(remote, to.From.Port), stop);
        }
        catch (SocketException)
        {
            // The sender will try again, or the address that it gave is not one that can be answered.
        }
    }
}
