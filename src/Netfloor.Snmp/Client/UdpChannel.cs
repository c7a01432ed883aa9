using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>The socket of one operation on one device, so that no other device's packets can get in its way.</summary>
/// <remarks>It is not connected: a router with several addresses may answer from another than the one that was asked.</remarks>
internal sealed class UdpChannel(IPEndPoint device, TimeSpan timeout, TimeProvider time) : IDisposable
{
    private readonly Socket _socket = new(device.AddressFamily, SocketType.Dgram, ProtocolType.Udp);

    /// <summary>Sends once, and waits for a datagram that <paramref name="accept"/> takes. Null if none comes in time.</summary>
    public async Task<T?> ExchangeAsync<T>(byte[] request, Func<byte[], T?> accept, CancellationToken cancel)
        where T : class
    {
        using var wait = new CancellationTokenSource(timeout, time);
        using var link = cancel.Register(wait.Cancel);
        try
        {
            await _socket.SendToAsync(request, device, wait.Token);
            while (true)
            {
                if (accept((await _socket.ReceiveDatagramAsync(wait.Token)).Bytes) is { } reply)
                {
                    return reply;
                }
            }
        }
        catch (OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            return null;
        }
    }

    public void Dispose() => _socket.Dispose();
}
