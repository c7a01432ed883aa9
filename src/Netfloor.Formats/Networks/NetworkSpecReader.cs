using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Reads the keys of a network file, which the service's config shares.</summary>
internal static class NetworkSpecReader
{
    public static NetworkSpec ReadFile(DocValue root, Problems problems) =>
        Fields.Read(root, "a network file", problems, file => ReadComponents(file, linksNeedEnds: true) with { Pairs = ReadPairs(file) });

    public static NetworkSpec ReadComponents(Fields section, bool linksNeedEnds)
    {
        var names = new LinkNames();
        return new NetworkSpec(
            section.List("nodes", "a node", ReadNode),
            section.List("links", "a link", link => ReadLink(link, linksNeedEnds, names)),
            section.List("risk_groups", "a risk group", ReadGroup)
        )
        {
            Cuts = section.Section("cable_cuts", cuts => new CableCuts(cuts.Value("per_km_year", Syntax.Amount), cuts.Value("mttr", Syntax.Duration))),
        };
    }

    public static IReadOnlyList<PairSpec> ReadPairs(Fields section) => section.List("pairs", "a pair", ReadPair);

    private static NodeSpec? ReadNode(Fields fields) =>
        WithFigure(
            fields,
            new NodeSpec(fields.RequiredName("name") ?? "")
            {
                RiskGroups = fields.Names("risk_groups"),
                Significance = fields.Value("significance", Syntax.Amount) ?? 1,
                Transit = fields.Value("transit", Syntax.Flag),
            }
        );

    private static GroupSpec? ReadGroup(Fields fields) => WithFigure(fields, new GroupSpec(fields.RequiredName("name") ?? ""));

    private static LinkSpec? ReadLink(Fields fields, bool needsEnds, LinkNames names)
    {
        var name = fields.Name("name");
        needsEnds |= name is null || fields.Has("from") || fields.Has("to");
        var (from, to) = needsEnds ? (fields.RequiredName("from"), fields.RequiredName("to")) : (null, null);
        return WithFigure(
            fields,
            new LinkSpec(name ?? (from is null || to is null ? "" : names.Next(from, to)), from, to)
            {
                Directed = fields.Value("directed", Syntax.Flag) ?? false,
                IsRetired = fields.Value("retired", Syntax.Flag) ?? false,
                IsUnnamed = name is null,
                Kilometres = fields.Value("length", Syntax.Length),
                Class = fields.Name("class"),
                Cost = fields.Value("cost", Syntax.Amount),
                RiskGroups = fields.Names("risk_groups"),
            }
        );
    }

    private static T? WithFigure<T>(Fields fields, T component)
        where T : ComponentSpec
    {
        string[] given = [.. ((string[])["availability", "unavailability", "mtbf"]).Where(fields.Has)];
        if (given.Length > 1)
        {
            fields.Error(given[1], $"{component.Id} has both '{given[0]}' and '{given[1]}'", "Keep one of them");
        }

        if (fields.Has("mtbf") && !fields.Has("mttr"))
        {
            fields.Error("mtbf", $"{component.Id} has 'mtbf' without 'mttr'", "Add its mean time to repair, such as 'mttr: 4h'");
        }

        var (stated, direct) = (fields.Value("availability", Syntax.Availability), fields.Value("unavailability", Syntax.Ratio));
        var (upTime, repairTime) = (fields.Value("mtbf", Syntax.Duration), fields.Value("mttr", Syntax.Duration));

        // A figure that was refused above counts as given, so that it is not also reported as missing.
        var down = stated ?? direct ?? (repairTime / (upTime + repairTime)) ?? (given.Length > 0 ? 1 : null);
        return component.Name.Length == 0 ? null : (T)((ComponentSpec)component with { Line = fields.Line, Unavailability = down, RepairTime = repairTime });
    }

    private static PairSpec? ReadPair(Fields fields)
    {
        var name = fields.Name("name");
        var from = fields.Names("from");
        var to = fields.Names("to");
        var among = fields.Names("among");
        var amongAll = fields.Raw("among") is DocScalar { Text: { } word } && word.Trim().Equals("all", StringComparison.OrdinalIgnoreCase);
        var pair = new Pair(name ?? (fields.Has("among") ? string.Join('+', among) : $"{string.Join('+', from)}--{string.Join('+', to)}"))
        {
            From = from,
            To = to,
            Among = amongAll ? [] : among,
            TargetUnavailability = fields.Value("target", Syntax.Availability),
            Allowance = fields.Value("allowance", Syntax.Ratio) ?? 0,
            Weight = fields.Value("weight", Syntax.Amount) ?? 1,
            MaxHops = fields.Value("max_hops", Syntax.Whole(1, 1_000_000)),
            ExcludeEndpoints = fields.Value("exclude_endpoints", Syntax.Flag) ?? false,
        };

        var label = name is null ? "a pair" : $"pair '{name}'";
        if (fields.Has("among") ? from.Count + to.Count > 0 : from.Count == 0 || to.Count == 0)
        {
            fields.Error("among", $"{label} needs either 'from' and 'to', or 'among'", "Write 'from: a, to: b', or 'among: [a, b, c]', or 'among: all'");
        }
        else if (fields.Has("among") && !amongAll && among.Count < 2)
        {
            fields.Error("among", $"{label} is among fewer than two nodes", "List two or more, or write 'among: all'");
        }
        else if (from.Intersect(to).FirstOrDefault() is { } both)
        {
            fields.Error("to", $"{label} has '{both}' at both ends", "Take it out of 'from' or out of 'to'");
        }

        return new PairSpec(pair, amongAll, fields.Line);
    }
}
