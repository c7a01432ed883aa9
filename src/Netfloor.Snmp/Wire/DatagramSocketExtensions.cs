using System.Buffers;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Snmp.Wire;

internal readonly record struct Datagram(byte[] Bytes, IPEndPoint From, IPAddress To);

internal static class DatagramSocketExtensions
{
    private const int LargestDatagram = 65_535;

    /// <summary>Waits without a buffer and takes one only to read, so that thousands of waiting sockets cost little memory.</summary>
    public static async ValueTask<Datagram> ReceiveDatagramAsync(this Socket socket, CancellationToken cancel)
    {
        var anyone = new IPEndPoint(
            socket.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Any : IPAddress.IPv6Any,
            0
        );
        while (true)
        {
            try
            {
                await socket.ReceiveFromAsync(new byte[1], SocketFlags.Peek, anyone, cancel);
            }
            catch (SocketException failure)
                when (failure.SocketErrorCode is SocketError.MessageSize or SocketError.ConnectionReset)
            {
                // Windows says so when the datagram is longer than the peek, or when an earlier one was refused.
            }

            var buffer = ArrayPool<byte>.Shared.Rent(LargestDatagram);
            try
            {
                var got = await socket.ReceiveMessageFromAsync(buffer, SocketFlags.None, anyone, cancel);
                return new Datagram(
                    buffer[..got.ReceivedBytes],
                    (IPEndPoint)got.RemoteEndPoint,
                    got.PacketInformation.Address ?? anyone.Address
                );
            }
            catch (SocketException failure) when (failure.SocketErrorCode == SocketError.ConnectionReset)
            {
                continue;
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(buffer);
            }
        }
    }
}
