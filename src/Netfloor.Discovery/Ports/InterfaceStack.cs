using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>
/// Says which interfaces of a device are layered on which, as a link aggregation group (LAG) is on its member ports.
/// Every interface is given by its ifIndex.
/// </summary>
/// <param name="StackEntries">The pairs of a higher and a lower layer, from ifStackTable in IF-MIB.</param>
/// <param name="LagEntries">The pairs of a LAG and a member, from dot3adAggPortTable in IEEE8023-LAG-MIB.</param>
/// <param name="LacpPorts">The ports that report an LACP state. Some agents report none for LAGs that work.</param>
internal sealed record InterfaceStack(
    HashSet<(int Upper, int Lower)> StackEntries,
    List<(int Upper, int Lower)> LagEntries,
    HashSet<int> LacpPorts
)
{
    private const uint StackStatusColumn = 3;
    private const uint SelectedAggIdColumn = 12;
    private const uint AttachedAggIdColumn = 13;
    private const uint ActorOperStateColumn = 21;
    private const uint PartnerOperStateColumn = 23;

    // These are the LACP state bits for aggregation, synchronization, collecting and distributing. The mask is the
    // same in either bit order.
    private const int DistributingMask = 0x3C;

    private static readonly Oid IfStackEntry = Oid.Parse("1.3.6.1.2.1.31.1.2.1");
    private static readonly Oid AggPortEntry = Oid.Parse("1.2.840.10006.300.43.1.2.1.1");

    public static InterfaceStack None { get; } = new([], [], []);

    public static async Task<InterfaceStack> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        var stackRows = await client.WalkTableAsync(IfStackEntry, [StackStatusColumn], cancel);
        uint[] memberColumns = [SelectedAggIdColumn, AttachedAggIdColumn, ActorOperStateColumn];
        var members = await client.WalkIntegerIndexedTableAsync(AggPortEntry, memberColumns, cancel);

        var stackEntries = stackRows
            .Where(row => row.Index.Length == 2)
            .Select(row => (Upper: (int)row.Index[0], Lower: (int)row.Index[1]));
        var lagEntries = members.Select(member => (Upper: GetLagIfIndex(member.Value), Lower: member.Key));
        var lacpPorts = members
            .Where(member => GetLacpBits(member.Value[ActorOperStateColumn]) != 0)
            .Select(member => member.Key);
        return new InterfaceStack([.. stackEntries], [.. lagEntries], [.. lacpPorts]);
    }

    public static Oid GetStackStatusOid(int upper, int lower) =>
        IfStackEntry.Append(StackStatusColumn, (uint)upper, (uint)lower);

    /// <summary>Returns the OIDs of a member port's own LACP state and of its partner's, in that order.</summary>
    public static Oid[] GetLacpStateOids(int member) =>
        [
            AggPortEntry.Append(ActorOperStateColumn, (uint)member),
            AggPortEntry.Append(PartnerOperStateColumn, (uint)member),
        ];

    /// <summary>Returns whether LACP sends traffic over a member port, or null if it reports no LACP state.</summary>
    public static bool? IsDistributing(SnmpValue actor, SnmpValue partner)
    {
        var actorBits = GetLacpBits(actor);
        if (actorBits == 0)
        {
            return null;
        }

        var partnerBits = GetLacpBits(partner);
        return HasDistributingBits(actorBits) && (partnerBits == 0 || HasDistributingBits(partnerBits));
    }

    // Either column is zero while the port has not selected a LAG, or is not attached to one.
    private static int GetLagIfIndex(MibRow member) =>
        Math.Max(member.GetNumber(SelectedAggIdColumn) ?? 0, member.GetNumber(AttachedAggIdColumn) ?? 0);

    private static bool HasDistributingBits(long bits) => (bits & DistributingMask) == DistributingMask;

    private static long GetLacpBits(SnmpValue state) => state.Number ?? (state.Bytes is [var first, ..] ? first : 0);
}
