using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Testing;

internal static class Eventually
{
    /// <summary>Tries until the assertions pass. The deadline is far beyond any honest wait, and measures no speed.</summary>
    public static async Task<T> Passes<T>(Func<Task<T>> attempt, int seconds = 60)
    {
        for (var watch = Stopwatch.StartNew(); ; await Task.Delay(50 + (int)(watch.ElapsedMilliseconds / 50)))
        {
            try
            {
                return await attempt();
            }
            catch (Exception) when (watch.Elapsed.TotalSeconds < seconds)
            {
                continue;
            }
        }
    }

    public static Task Passes(Func<Task> attempt, int seconds = 60) =>
        Passes(
            async () =>
            {
                await attempt();
                return true;
            },
            seconds
        );

    public static Task Passes(Action attempt, int seconds = 60) => Passes(() => Task.Run(attempt), seconds);
}

internal static class FreePort
{
    // Below the range that the system hands out, so that no other socket takes it before the peer has started.
    private static int _last = 20_000 + (Environment.ProcessId % 100 * 100);

    public static int Find()
    {
        var port = Interlocked.Increment(ref _last);
        try
        {
            using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, port));
            using var tcp = new TcpListener(IPAddress.Loopback, port);
            tcp.Start();
            return port;
        }
        catch (SocketException)
        {
            return Find();
        }
    }
}
