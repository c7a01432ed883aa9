using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Snmp;

/// <summary>An IP address or a host name, with a port number.</summary>
public readonly record struct HostPort(string Host, int Port)
{
    public const int SnmpPort = 161;

    /// <summary>
    /// Parses <c>host</c>, <c>host:port</c>, <c>[IPv6]:port</c> or a bare IPv6 address. Returns null for anything else.
    /// </summary>
    public static HostPort? FromText(string text, int defaultPort)
    {
        var host = text.Trim();
        var port = defaultPort;
        var lastColon = host.LastIndexOf(':');
        var hasPort = lastColon > 0 && (host[lastColon - 1] == ']' || host.IndexOf(':') == lastColon);
        if (hasPort)
        {
            var isNumber = int.TryParse(
                host[(lastColon + 1)..],
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out port
            );
            if (!isNumber || port > IPEndPoint.MaxPort)
            {
                return null;
            }

            host = host[..lastColon];
        }

        var normalized = NormalizeHost(host.TrimStart('[').TrimEnd(']'));
        return normalized is null ? null : new HostPort(normalized, port);
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static string? NormalizeHost(string host)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            // .NET reads "10.1" as 10.0.0.1 and "010.0.0.1" as 8.0.0.1, which would send the credentials to the wrong
            // device. So an IPv4 address must be written in its canonical form.
            var canonical = address.ToString();
            return address.AddressFamily == AddressFamily.InterNetworkV6 || canonical == host ? canonical : null;
        }

        var isHostName = Uri.CheckHostName(host) == UriHostNameType.Dns && host.Any(char.IsLetter);
        return isHostName ? host.ToLowerInvariant() : null;
    }
}
