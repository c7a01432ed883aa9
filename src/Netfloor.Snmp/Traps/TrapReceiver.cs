using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Traps;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>Listens on a UDP port for SNMP v1, v2c and v3 traps and informs, and acknowledges the informs.</summary>
public sealed class TrapReceiver : IDisposable
{
    private const int ReceiveBufferBytes = 1024 * 1024;

    private readonly Socket _socket;
    private readonly TrapProcessor _processor;

    /// <param name="listen">The local address and port to listen on.</param>
    /// <param name="accepted">The credentials to accept. A community is accepted in both v1 and v2c.</param>
    /// <param name="engineId">
    /// The id of the local SNMP engine, for v3 informs. Senders derive their keys from it, so it must stay the same
    /// from run to run.
    /// </param>
    /// <param name="boots">How many times the local engine has started.</param>
    /// <param name="time">The clock that measures the local engine's time.</param>
    /// <exception cref="SocketException">The address cannot be bound.</exception>
    public TrapReceiver(
        IPEndPoint listen,
        IReadOnlyList<Credentials> accepted,
        byte[] engineId,
        int boots,
        TimeProvider time
    )
    {
        _processor = new TrapProcessor(accepted, engineId, boots, time);
        _socket = new Socket(listen.AddressFamily, SocketType.Dgram, ProtocolType.Udp)
        {
            ReceiveBufferSize = ReceiveBufferBytes,
        };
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

    /// <summary>The local address and port that the receiver is bound to.</summary>
    public IPEndPoint Address => (IPEndPoint)_socket.LocalEndPoint!;

    /// <summary>The number of notifications that have been accepted. A repeated inform counts once.</summary>
    public long Accepted { get; private set; }

    /// <summary>The number of datagrams that were not valid notifications with accepted credentials.</summary>
    public long Refused { get; private set; }

    private bool ListensOnAllAddresses =>
        Address.Address.Equals(IPAddress.Any) || Address.Address.Equals(IPAddress.IPv6Any);

    /// <summary>
    /// Passes each accepted notification to <paramref name="notify"/>, until it is cancelled. A bad datagram does not
    /// stop it.
    /// </summary>
    public async Task RunAsync(Action<Notification> notify, CancellationToken stop)
    {
        while (true)
        {
            var datagram = await _socket.ReceiveDatagramAsync(stop);
            var result = _processor.Process(datagram.Bytes, datagram.From);
            if (result.IsRefused)
            {
                Refused++;
            }

            if (result.Notification is { } notification)
            {
                Accepted++;
                notify(notification);
            }

            if (result.Reply is { } reply)
            {
                await ReplyAsync(reply, datagram, stop);
            }
        }
    }

    /// <summary>Replaces the accepted credentials. Any thread may call this while the receiver runs.</summary>
    public void Accept(IReadOnlyList<Credentials> accepted) => _processor.AcceptedCredentials = accepted;

    public void Dispose() => _socket.Dispose();

    private async Task ReplyAsync(byte[] reply, Datagram request, CancellationToken stop)
    {
        try
        {
            if (ListensOnAllAddresses)
            {
                await ReplyFromRequestedAddressAsync(reply, request, stop);
            }
            else
            {
                await _socket.SendToAsync(reply, request.From, stop);
            }
        }
        catch (SocketException)
        {
            // Either the sender will repeat its inform, or its address is one that cannot be answered.
        }
    }

    // A sender may accept a reply only from the address that it sent to. On a machine with several addresses the
    // system might choose another, so the reply goes through a second socket that is bound to that address and port.
    private async Task ReplyFromRequestedAddressAsync(byte[] reply, Datagram request, CancellationToken stop)
    {
        var localAddress = request.To;
        var remoteAddress = request.From.Address;
        if (remoteAddress.IsIPv4MappedToIPv6)
        {
            localAddress = localAddress.MapToIPv4();
            remoteAddress = remoteAddress.MapToIPv4();
        }

        using var replySocket = new Socket(remoteAddress.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, optionValue: true);
        replySocket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, optionValue: true);
        replySocket.Bind(new IPEndPoint(localAddress, Address.Port));
        await replySocket.SendToAsync(reply, new IPEndPoint(remoteAddress, request.From.Port), stop);
    }
}
