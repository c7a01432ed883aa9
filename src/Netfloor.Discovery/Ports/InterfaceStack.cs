using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>Which interface stands on which, by ifIndex.</summary>
/// <param name="StackEntries">From ifStackTable.</param>
/// <param name="LagEntries">From IEEE8023-LAG-MIB.</param>
/// <param name="LacpPorts">The ports that show any LACP state. Some agents show none on bundles that work.</param>
internal sealed record InterfaceStack(
    HashSet<(int Upper, int Lower)> StackEntries,
    List<(int Upper, int Lower)> LagEntries,
    HashSet<int> LacpPorts
)
{
    private const uint StackStatus = 3;
    private const uint Selected = 12;
    private const uint Attached = 13;
    private const uint ActorState = 21;
    private const uint PartnerState = 23;

    // Aggregation, sync, collecting and distributing. The mask is the same in either bit order.
    private const int Working = 0x3C;

    private static readonly Oid StackEntry = Oid.Parse("1.3.6.1.2.1.31.1.2.1");
    private static readonly Oid LagPortEntry = Oid.Parse("1.2.840.10006.300.43.1.2.1.1");

    public static InterfaceStack None { get; } = new([], [], []);

    public static async Task<InterfaceStack> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        var stack = await client.WalkTableAsync(StackEntry, [StackStatus], cancel);
        var members = (
            await client.WalkTableAsync(LagPortEntry, [Selected, Attached, ActorState], cancel)
        ).ByIntegerIndex();
        return new InterfaceStack(
            [.. stack.Where(row => row.Index.Length == 2).Select(row => ((int)row.Index[0], (int)row.Index[1]))],
            [
                .. members.Select(member =>
                    (Math.Max(member.Value.GetNumber(Selected) ?? 0, member.Value.GetNumber(Attached) ?? 0), member.Key)
                ),
            ],
            [.. members.Where(member => Bits(member.Value[ActorState]) != 0).Select(member => member.Key)]
        );
    }

    public static Oid GetStackStatusOid(int upper, int lower) =>
        StackEntry.Append(StackStatus, (uint)upper, (uint)lower);

    public static Oid[] GetLacpStateOids(int member) =>
        [LagPortEntry.Append(ActorState, (uint)member), LagPortEntry.Append(PartnerState, (uint)member)];

    /// <summary>Null if the member shows no LACP state.</summary>
    public static bool? IsDistributing(SnmpValue actor, SnmpValue partner) =>
        Bits(actor) == 0
            ? null
            : (Bits(actor) & Working) == Working && (Bits(partner) == 0 || (Bits(partner) & Working) == Working);

    private static long Bits(SnmpValue state) => state.Number ?? (state.Bytes is [var first, ..] ? first : 0);
}
