using System.Buffers;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Snmp.Wire;

/// <summary>A UDP datagram that has been received.</summary>
/// <param name="Bytes">The payload.</param>
/// <param name="From">The sender's address and port.</param>
/// <param name="To">The local address that the datagram was sent to.</param>
internal readonly record struct Datagram(byte[] Bytes, IPEndPoint From, IPAddress To);

/// <summary>Receives UDP datagrams of any size.</summary>
internal static class DatagramSocketExtensions
{
    private const int MaxDatagramLength = 65_535;

    /// <summary>Waits for the next datagram, and returns it.</summary>
    /// <remarks>
    /// A full-size buffer is rented only once a datagram has arrived, so that thousands of waiting sockets use little
    /// memory.
    /// </remarks>
    public static async ValueTask<Datagram> ReceiveDatagramAsync(this Socket socket, CancellationToken cancel)
    {
        var anyAddress = socket.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Any : IPAddress.IPv6Any;
        var anySender = new IPEndPoint(anyAddress, port: 0);
        while (true)
        {
            try
            {
                await socket.ReceiveFromAsync(new byte[1], SocketFlags.Peek, anySender, cancel);
            }
            catch (SocketException failure)
                when (failure.SocketErrorCode is SocketError.MessageSize or SocketError.ConnectionReset)
            {
                // Windows reports these if the datagram is longer than the peek, or if an earlier send was refused.
            }

            var buffer = ArrayPool<byte>.Shared.Rent(MaxDatagramLength);
            try
            {
                var received = await socket.ReceiveMessageFromAsync(buffer, SocketFlags.None, anySender, cancel);
                return new Datagram(
                    buffer[..received.ReceivedBytes],
                    From: (IPEndPoint)received.RemoteEndPoint,
                    To: received.PacketInformation.Address ?? anyAddress
                );
            }
            catch (SocketException failure) when (failure.SocketErrorCode == SocketError.ConnectionReset)
            {
                // An earlier send was refused. The socket still works, so the wait goes on.
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(buffer);
            }
        }
    }
}
