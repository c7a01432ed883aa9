using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>
/// The UDP socket for one GET or walk of one device. Each operation has its own, so that packets from other devices
/// cannot fill its buffer.
/// </summary>
/// <remarks>
/// The socket is not connected, because a router may answer from a different address than the one that was asked.
/// </remarks>
internal sealed class UdpChannel(IPEndPoint device, TimeSpan timeout, TimeProvider time) : IDisposable
{
    private readonly Socket _socket = new(device.AddressFamily, SocketType.Dgram, ProtocolType.Udp);

    /// <summary>Sends a request once, and returns its response, or null if none comes within the timeout.</summary>
    /// <param name="request">The encoded request.</param>
    /// <param name="decodeResponse">Decodes a datagram, and returns null for one that is not the response.</param>
    /// <param name="cancel">Cancels the wait.</param>
    public async Task<T?> ExchangeAsync<T>(byte[] request, Func<byte[], T?> decodeResponse, CancellationToken cancel)
        where T : class
    {
        using var timeoutSource = new CancellationTokenSource(timeout, time);
        using var registration = cancel.Register(timeoutSource.Cancel);
        try
        {
            await _socket.SendToAsync(request, device, timeoutSource.Token);
            while (true)
            {
                var datagram = await _socket.ReceiveDatagramAsync(timeoutSource.Token);
                if (decodeResponse(datagram.Bytes) is { } response)
                {
                    return response;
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
