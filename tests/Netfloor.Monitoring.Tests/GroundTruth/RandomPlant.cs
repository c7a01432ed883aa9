namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Makes a small network with every kind of part, and the config that an operator would write for it.</summary>
internal static class RandomPlant
{
    public static T Pick<T>(this Random random, IEnumerable<T> choices) =>
        choices.ToList() is [_, ..] all ? all[random.Next(all.Count)] : default;

    public static bool OneIn(this Random random, int times) => random.Next(times) == 0;

    public static Plant Of(Random random)
    {
        var plant = new Plant();
        var routers = Enumerable
            .Range(0, random.Next(3, 6))
            .Select(i => plant.Add(Box($"r{i}", random, isHost: false, mayBeInBand: i > 0)))
            .ToArray();
        void Join(Box one, Box other)
        {
            var kind = random.OneIn(2) ? MediumKind.Cable : MediumKind.Carrier;
            _ = random.OneIn(6)
                ? plant
                    .Bundle(
                        new Lag { ServesLacp = random.OneIn(2), UnlistsDeadMembers = random.OneIn(2) },
                        kind,
                        one,
                        other
                    )
                    .Members[0]
                : plant.Lay(kind, one, other);
        }

        Box[] Some(int count) => [.. routers.OrderBy(_ => random.Next()).Take(count)];
        foreach (var i in Enumerable.Range(1, routers.Length - 1))
        {
            Join(routers[i], routers[random.Next(i)]);
        }

        foreach (var two in Enumerable.Range(0, random.Next(4)).Select(_ => Some(2)))
        {
            Join(two[0], two[1]);
        }

        foreach (var kind in new[] { MediumKind.Segment, MediumKind.Hub }.Where(_ => random.OneIn(4)))
        {
            plant.Lay(kind, Some(random.Next(3, 5)));
        }

        if (random.OneIn(3) && plant.Add(Box("server", random, isHost: true, mayBeInBand: true)) is var host)
        {
            Array.ForEach(Some(2), router => plant.Lay(MediumKind.Cable, host, router));
        }

        foreach (var duct in Enumerable.Range(0, random.Next(3)).Select(i => new SharedRisk($"duct{i}")))
        {
            plant
                .Media.Where(medium => medium.Ports.Count == 2)
                .OrderBy(_ => random.Next())
                .Take(2)
                .ToList()
                .ForEach(medium => medium.Duct = duct);
        }

        if (random.OneIn(3) && new SharedRisk("feed") is var feed)
        {
            Array.ForEach(Some(2), router => router.Feed = feed);
        }

        return plant;
    }

    /// <summary>Lets its routers run OSPF, gives some of them two line cards, and lets some carriers' circuits pass no LLDP.</summary>
    public static void Route(Plant plant, Random random)
    {
        foreach (var router in plant.Boxes.Where(box => !box.IsHost))
        {
            router.RunsOspf = true;
            router.Cards.AddRange(
                router.Ports.Count(port => port.StandsFor is null) > 1 && random.OneIn(2)
                    ? [new SharedRisk("card 1"), new SharedRisk("card 2")]
                    : []
            );
        }

        plant.Media.ForEach(medium =>
            medium.BlocksLldp = medium is { Kind: not MediumKind.Cable, Lag: null } && random.OneIn(2)
        );
    }

    /// <summary>Two pairs between the same ends: the first leaves those ends' own failures out.</summary>
    public static string Declarations(Plant plant, Box from, Box to)
    {
        var groups = plant
            .Media.Select(medium => medium.Duct)
            .Concat(plant.Boxes.Select(box => box.Feed))
            .OfType<SharedRisk>()
            .Distinct();
        return $$"""
            network:
              risk_groups: [{{string.Join(", ", groups.Select(group => $"{{name: {group.Name}}}"))}}]
              nodes: [{{string.Join(", ", plant.Boxes.Where(box => box.Feed is not null).Select(box => $"{{name: {box.Name}, risk_groups: [feed]}}"))}}]
              links: [{{string.Join(
                ", ",
                plant.Media.Where(medium => medium.Duct is not null).Select(medium => $"{{name: '{medium.LinkName}', risk_groups: [{medium.Duct.Name}]}}")
            )}}]
            pairs: [{name: paths, from: {{from.Name}}, to: {{to.Name}}, exclude_endpoints: true}, {name: whole, from: {{from.Name}}, to: {{to.Name}}}]
            """;
    }

    private static Box Box(string name, Random random, bool isHost, bool mayBeInBand) =>
        new(name)
        {
            IsHost = isHost,
            IsManagedInBand = mayBeInBand && random.OneIn(2),
            ServesHostUptime = random.OneIn(3),
            KeepsRowsOfDownPorts = random.OneIn(3),
            MovesTimeMarks = random.OneIn(5),
            HidesThatLldpIsOff = random.OneIn(3),
        };
}
