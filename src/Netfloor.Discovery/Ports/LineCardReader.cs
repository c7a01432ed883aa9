using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>Reads which line card and which chassis each port of a device is on.</summary>
/// <remarks>
/// In ENTITY-MIB (RFC 6933), entAliasMappingTable maps a physical port to its ifIndex, and entPhysicalTable gives the
/// tree of parts that contain the port. If those place no port, ifChassisFpc in JUNIPER-IF-MIB is used.
/// </remarks>
internal static class LineCardReader
{
    // These are the columns of entPhysicalTable.
    private const uint DescriptionColumn = 2;
    private const uint ContainedInColumn = 4;
    private const uint ClassColumn = 5;
    private const uint NameColumn = 7;

    private const int ChassisClass = 3;
    private const int ModuleClass = 9;

    // A faulty agent can report parts that contain each other in a loop.
    private const int MaxContainmentDepth = 16;

    private static readonly Oid EntPhysicalEntry = Oid.Parse("1.3.6.1.2.1.47.1.1.1.1");
    private static readonly Oid EntAliasMappingIdentifier = Oid.Parse("1.3.6.1.2.1.47.1.3.2.1.2");
    private static readonly Oid JuniperIfChassisFpc = Oid.Parse("1.3.6.1.4.1.2636.3.3.2.1.1");

    /// <summary>Returns the hardware of each port that is on a card or in a chassis, by ifIndex.</summary>
    public static async Task<Dictionary<int, PortHardware>> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        var walkedColumns = await client.WalkAsync([EntAliasMappingIdentifier, JuniperIfChassisFpc], cancel);
        var aliasMappings = walkedColumns[0];
        var juniperSlots = walkedColumns[1];
        if (aliasMappings.Count > 0)
        {
            uint[] columns = [DescriptionColumn, ContainedInColumn, ClassColumn, NameColumn];
            var entities = await client.WalkIntegerIndexedTableAsync(EntPhysicalEntry, columns, cancel);
            var hardware = BuildFromEntities(aliasMappings, entities);
            if (hardware.Count > 0)
            {
                return hardware;
            }
        }

        return BuildFromJuniperSlots(juniperSlots);
    }

    private static Dictionary<int, PortHardware> BuildFromEntities(
        IReadOnlyList<VarBind> aliasMappings,
        Dictionary<int, MibRow> entities
    )
    {
        var partsByIfIndex = FindPartsOfPorts(aliasMappings, entities);
        var cardsByChassis = entities
            .Values.Where(entity => entity.GetNumber(ClassColumn) == ModuleClass)
            .Select(module => FindEnclosingParts(module, entities))
            .Distinct()
            .ToLookup(parts => parts.Chassis);
        var chassisWithPorts = partsByIfIndex
            .Values.Select(parts => parts.Chassis)
            .OfType<MibRow>()
            .Distinct()
            .ToList();
        var cardsWithPorts = partsByIfIndex.Values.Select(parts => parts.Card).OfType<MibRow>().Distinct();
        var names = AssignUniqueNames([.. chassisWithPorts, .. cardsWithPorts]);

        var hardware = new Dictionary<int, PortHardware>();
        foreach (var (ifIndex, (card, chassis)) in partsByIfIndex)
        {
            if (card is null && chassis is null)
            {
                continue;
            }

            hardware[ifIndex] = new PortHardware(
                card is null ? null : names[card],
                chassis is null ? null : names[chassis],
                IsOnlyCard: cardsByChassis[chassis].Count() < 2,
                IsOnlyChassis: chassisWithPorts.Count < 2
            );
        }

        return hardware;
    }

    private static Dictionary<int, EnclosingParts> FindPartsOfPorts(
        IReadOnlyList<VarBind> aliasMappings,
        Dictionary<int, MibRow> entities
    )
    {
        var partsByIfIndex = new Dictionary<int, EnclosingParts>();
        foreach (var mapping in aliasMappings)
        {
            var interfaceOid = mapping.Value.Identifier;
            var entityIndex = (int)mapping.Oid.After(EntAliasMappingIdentifier).Arcs[0];
            if (interfaceOid?.IsUnder(IfMib.IfEntry) == true && entities.TryGetValue(entityIndex, out var portEntity))
            {
                var ifIndex = (int)interfaceOid.Arcs[^1];
                partsByIfIndex.TryAdd(ifIndex, FindEnclosingParts(FindContainer(portEntity, entities), entities));
            }
        }

        return partsByIfIndex;
    }

    /// <summary>Climbs from an entity to its chassis, and notes the outermost module on the way.</summary>
    private static EnclosingParts FindEnclosingParts(MibRow? entity, Dictionary<int, MibRow> entities)
    {
        MibRow? card = null;
        for (var depth = 0; depth < MaxContainmentDepth && entity is not null; depth++)
        {
            var entityClass = entity.GetNumber(ClassColumn);
            if (entityClass == ChassisClass)
            {
                return new EnclosingParts(card, entity);
            }

            if (entityClass == ModuleClass)
            {
                card = entity;
            }

            entity = FindContainer(entity, entities);
        }

        return new EnclosingParts(card, Chassis: null);
    }

    private static MibRow? FindContainer(MibRow entity, Dictionary<int, MibRow> entities) =>
        entities.GetValueOrDefault(entity.GetNumber(ContainedInColumn) ?? 0);

    // Positions and indexes can change at a restart, so the index is added only to a name that is missing or repeated.
    private static Dictionary<MibRow, string> AssignUniqueNames(List<MibRow> parts)
    {
        var names = new Dictionary<MibRow, string>();
        foreach (var group in parts.GroupBy(part => part.GetText(NameColumn) ?? part.GetText(DescriptionColumn) ?? ""))
        {
            var isUnique = group.Key.Length > 0 && group.Count() == 1;
            foreach (var part in group)
            {
                names.Add(part, isUnique ? group.Key : $"{group.Key}#{part.IntegerIndex}");
            }
        }

        return names;
    }

    // Juniper calls a line card an FPC. The value is the FPC's slot plus one, or zero for an interface that is on none.
    private static Dictionary<int, PortHardware> BuildFromJuniperSlots(IReadOnlyList<VarBind> slots)
    {
        var slotsOfPorts = slots.Where(slot => slot.Value.Number > 0).DistinctBy(slot => slot.Oid.Arcs[^1]).ToList();
        var isOnlyCard = slotsOfPorts.DistinctBy(slot => slot.Value.Number).Count() < 2;
        return slotsOfPorts.ToDictionary(
            slot => (int)slot.Oid.Arcs[^1],
            slot => new PortHardware($"FPC {slot.Value.Number - 1}", Chassis: null, isOnlyCard)
        );
    }

    /// <summary>The rows of entPhysicalTable for the line card and the chassis that contain an entity.</summary>
    private readonly record struct EnclosingParts(MibRow? Card, MibRow? Chassis);
}
