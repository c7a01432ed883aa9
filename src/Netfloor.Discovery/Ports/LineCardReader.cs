using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>The parts of a device that a port is on.</summary>
/// <param name="Card">The outermost module.</param>
/// <param name="Chassis">The member of a stack.</param>
/// <param name="IsOnlyCard">Its chassis shows no other.</param>
/// <param name="IsOnlyChassis">The device shows no other.</param>
internal readonly record struct PortHardware(
    string? Card,
    string? Chassis,
    bool IsOnlyCard = false,
    bool IsOnlyChassis = false
)
{
    /// <summary>Without the parts that fail only with the whole device.</summary>
    /// <param name="before">What the device's ports have been on. A card that has failed may have left the table, and its twin is then not the only
    /// one.</param>
    public PortHardware WithoutSoleParts(IEnumerable<PortHardware> before) =>
        new(
            IsOnlyCard && before.All(known => known.Card is null) ? null : Card,
            IsOnlyChassis && before.All(known => known.Chassis is null) ? null : Chassis
        );
}

/// <summary>Reads which line card and which stack member each port is on.</summary>
internal static class LineCardReader
{
    private const uint Parent = 4;
    private const uint Class = 5;
    private const uint Name = 7;
    private const uint Description = 2;
    private const int Chassis = 3;
    private const int Module = 9;
    private const int MostLevels = 16;

    private static readonly Oid PhysicalEntry = Oid.Parse("1.3.6.1.2.1.47.1.1.1.1");
    private static readonly Oid AliasColumn = Oid.Parse("1.3.6.1.2.1.47.1.3.2.1.2");
    private static readonly Oid JuniperSlotColumn = Oid.Parse("1.3.6.1.4.1.2636.3.3.2.1.1");

    /// <returns>By ifIndex.</returns>
    public static async Task<Dictionary<int, PortHardware>> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        var columns = await client.WalkAsync([AliasColumn, JuniperSlotColumn], cancel);
        var mounts =
            columns[0].Count == 0
                ? []
                : OfEntities(
                    columns[0],
                    (
                        await client.WalkTableAsync(PhysicalEntry, [Description, Parent, Class, Name], cancel)
                    ).ByIntegerIndex()
                );
        return mounts.Count > 0 ? mounts : OfSlots(columns[1]);
    }

    private static Dictionary<int, PortHardware> OfEntities(
        IReadOnlyList<VarBind> aliases,
        Dictionary<int, MibRow> entities
    )
    {
        // Parents can form a loop.
        (MibRow? Card, MibRow? Chassis) Around(MibRow? entity)
        {
            var (card, chassis) = ((MibRow?)null, (MibRow?)null);
            for (var level = 0; level < MostLevels && entity is not null && chassis is null; level++)
            {
                card = entity.GetNumber(Class) == Module ? entity : card;
                chassis = entity.GetNumber(Class) == Chassis ? entity : null;
                entity = entities.GetValueOrDefault(entity.GetNumber(Parent) ?? 0);
            }

            return (card, chassis);
        }

        var ports = (
            from alias in aliases
            let target = alias.Value.Identifier
            let entity = entities.GetValueOrDefault((int)alias.Oid.After(AliasColumn).Arcs[0])
            where target is not null && target.IsUnder(IfMib.IfEntry) && entity is not null
            select (
                IfIndex: (int)target!.Arcs[^1],
                Around: Around(entities.GetValueOrDefault(entity!.GetNumber(Parent) ?? 0))
            )
        )
            .DistinctBy(port => port.IfIndex)
            .ToList();
        var cardsIn = entities
            .Values.Where(entity => entity.GetNumber(Class) == Module)
            .Select(Around)
            .Distinct()
            .ToLookup(around => around.Chassis);
        var members = ports.Select(port => port.Around.Chassis).OfType<MibRow>().Distinct().ToList();
        var names = UniqueNames([.. members, .. ports.Select(port => port.Around.Card).OfType<MibRow>().Distinct()]);
        return ports
            .Where(port => port.Around != default)
            .ToDictionary(
                port => port.IfIndex,
                port => new PortHardware(
                    port.Around.Card is { } card ? names[card] : null,
                    port.Around.Chassis is { } chassis ? names[chassis] : null,
                    IsOnlyCard: !cardsIn[port.Around.Chassis].Skip(1).Any(),
                    IsOnlyChassis: members.Count < 2
                )
            );
    }

    // Positions and indexes change at a restart, and names do not.
    private static Dictionary<MibRow, string> UniqueNames(List<MibRow> parts) =>
        parts
            .GroupBy(part => part.GetText(Name) ?? part.GetText(Description) ?? "")
            .SelectMany(
                same => same,
                (same, part) =>
                    (part, same.Key.Length > 0 && same.Count() == 1 ? same.Key : $"{same.Key}#{part.IntegerIndex}")
            )
            .ToDictionary();

    // The value is one more than the slot, and 0 for an interface that is in none.
    private static Dictionary<int, PortHardware> OfSlots(IReadOnlyList<VarBind> slots)
    {
        var placed = slots.Where(slot => slot.Value.Number > 0).DistinctBy(slot => slot.Oid.Arcs[^1]).ToList();
        var isOnly = placed.DistinctBy(slot => slot.Value.Number).Count() < 2;
        return placed.ToDictionary(
            slot => (int)slot.Oid.Arcs[^1],
            slot => new PortHardware($"FPC {slot.Value.Number - 1}", null, isOnly)
        );
    }
}
