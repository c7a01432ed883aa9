using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Netfloor.Snmp;

/// <summary>An IP address or a host name, with a port.</summary>
public readonly record struct HostPort(string Host, int Port)
{
    public const int SnmpPort = 161;

    /// <summary>Reads <c>host</c>, <c>host:port</c>, <c>[v6]:port</c> or a bare IPv6 address. Anything else gives null.</summary>
    public static HostPort? FromText(string text, int defaultPort)
    {
        text = text.Trim();
        var colon = text.LastIndexOf(':');
        var hasPort = colon > 0 && (text[colon - 1] == ']' || text.IndexOf(':') == colon);
        var (host, port) = ((hasPort ? text[..colon] : text).TrimStart('[').TrimEnd(']'), defaultPort);
        if (
            hasPort
            && (
                !int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out port)
                || port > IPEndPoint.MaxPort
            )
        )
        {
            return null;
        }

        // The platform would read "10.1" as 10.0.0.1 and "010.0.0.1" as 8.0.0.1, and so send the credentials elsewhere.
        if (IPAddress.TryParse(host, out var address))
        {
            return address.AddressFamily == AddressFamily.InterNetworkV6 || address.ToString() == host
                ? new HostPort(address.ToString(), port)
                : null;
        }

        return Uri.CheckHostName(host) == UriHostNameType.Dns && host.Any(char.IsLetter)
            ? new HostPort(host.ToLowerInvariant(), port)
            : null;
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
