using System.Net;
using Netfloor.Discovery.Reading;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>The standard table. Its index should be time mark, local port, remote index, and often is not.</summary>
internal sealed class LldpMib : INeighborTable
{
    private static readonly Oid RemoteEntry = Oid.Parse("1.0.8802.1.1.2.1.4.1.1");
    private static readonly Oid AddressEntry = Oid.Parse("1.0.8802.1.1.2.1.4.2.1");

    public string Mib => "LLDP-MIB";

    public string Protocol => Neighbor.Lldp;

    public async Task<IEnumerable<Neighbor>> ReadAsync(ISnmpClient client, LocalPorts ports, CancellationToken cancel)
    {
        var rows = await LldpRows.ReadAsync(client, RemoteEntry, first: 4, cancel);
        if (rows.Count == 0)
        {
            return [];
        }

        var addresses = (await client.TableAsync(AddressEntry, [3], cancel)).Where(row => row.Index.Length > 4).ToLookup(row => (row.Index[1], row.Index[2]), AddressIn);

        // An index of two parts is time mark and port on some switches, and port and remote index on others.
        var portPart = rows.TrueForAll(row => row.Index is not [var first, _] || (first > 0 && ports.ByNumber(first) is not null)) ? 0 : 1;
        return rows.Select(row => row.Neighbor with
        {
            LocalPort = row.Index switch
            {
                [_, > 0 and var port, _, ..] => ports.ByNumber(port),
                [_, _] => ports.ByNumber(row.Index[portPart]),
                _ => null,
            },
            ManagementAddresses = row.Index is [_, var number, var remote] ? [.. addresses[(number, remote)].OfType<IPAddress>()] : [],
        });
    }

    // The index ends with the address family, a length that some agents leave out, and the address.
    private static IPAddress? AddressIn(MibRow row)
    {
        var length = row.Index[3] switch { 1 => 4, 2 => 16, _ => 0 };
        return length > 0 && row.Index.Length - length is 4 or 5 && !row.Index[^length..].ContainsAnyExceptInRange(0u, byte.MaxValue)
            ? new IPAddress(Array.ConvertAll(row.Index[^length..].ToArray(), part => (byte)part))
            : null;
    }
}
