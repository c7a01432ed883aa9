using System.Net;
using System.Net.Sockets;

namespace Netfloor.Testing;

/// <summary>
/// Finds loopback ports that are free for both TCP and UDP, for servers that a test is about to start.
/// </summary>
internal static class FreePort
{
    // The ports lie below the ephemeral range, so that no other socket is given one before the server has started.
    // The process id selects the first port, so that test processes that run side by side seldom try the same ones.
    private static int _lastPort = 20_000 + (Environment.ProcessId % 100 * 100);

    public static int Find()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _lastPort);
            if (IsFree(port))
            {
                return port;
            }
        }
    }

    private static bool IsFree(int port)
    {
        try
        {
            using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, port));
            using var tcp = new TcpListener(IPAddress.Loopback, port);
            tcp.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
