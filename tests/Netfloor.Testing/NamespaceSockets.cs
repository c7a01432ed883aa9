using System.ComponentModel;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Netfloor.Testing;

/// <summary>Creates sockets within a lab's network namespaces, so that a probe needs no process.</summary>
/// <remarks>
/// A socket stays in the namespace of the thread that created it. Each is created by a new thread that enters the
/// namespace and then ends, so no other code ever runs there.
/// </remarks>
internal static class NamespaceSockets
{
    // This is CLONE_NEWNET.
    private const int NetworkNamespaceType = 0x40000000;

    public static Socket Create(string namespaceName, SocketType type, ProtocolType protocol)
    {
        // The first socket of a process starts the runtime's event threads, which would inherit the namespace.
        new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp).Dispose();

        using var namespaceFile = File.OpenHandle($"/run/netns/{namespaceName}");
        var creation = new Task<Socket>(() =>
            SetNamespace((int)namespaceFile.DangerousGetHandle(), NetworkNamespaceType) == 0
                ? new Socket(AddressFamily.InterNetwork, type, protocol)
                : throw new Win32Exception(Marshal.GetLastPInvokeError())
        );
        var thread = new Thread(() => creation.RunSynchronously(TaskScheduler.Default));
        thread.Start();
        thread.Join();
        return creation.GetAwaiter().GetResult();
    }

    [DllImport("libc", EntryPoint = "setns", SetLastError = true)]
    private static extern int SetNamespace(int fileDescriptor, int type);
}
