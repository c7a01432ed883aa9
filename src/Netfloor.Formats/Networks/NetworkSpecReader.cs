using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Reads the keys of a network file, which the service's config shares.</summary>
internal static class NetworkSpecReader
{
    public static NetworkSpec ReadFile(DocValue root, Problems problems) =>
        Fields.Read(root, "a network file", problems, file =>
            ReadComponents(file, linksNeedEnds: true) with
            {
                Pairs = ReadPairs(file),
            }
        );

    public static NetworkSpec ReadComponents(Fields section, bool linksNeedEnds)
    {
        var names = new LinkNames();
        var nodes = section.List("nodes", "a node", ReadNode).ToLookup(node => node.IsPattern);
        var links = section
            .List("links", "a link", link => ReadLink(link, linksNeedEnds, names))
            .ToLookup(link => link.IsPattern);
        var groups = section.List("risk_groups", "a risk group", ReadGroup).ToLookup(group => group.IsPattern);
        return new NetworkSpec([.. nodes[false]], [.. links[false]], [.. groups[false]])
        {
            Patterns = [.. nodes[true], .. links[true], .. groups[true]],
            Cuts = section.Section("cable_cuts", cuts => new CableCuts(
                cuts.Value("per_km_year", Syntax.Amount),
                cuts.Value("mttr", Syntax.Duration)
            )),
        };
    }

    public static IReadOnlyList<PairSpec> ReadPairs(Fields section) => section.List("pairs", "a pair", ReadPair);

    private static NodeSpec? ReadNode(Fields fields) =>
        WithFigure(
            fields,
            new NodeSpec(Pattern(fields) ?? fields.RequiredName("name") ?? "")
            {
                RiskGroups = fields.Names("risk_groups"),
                Significance = fields.Value("significance", Syntax.Amount),
                Transit = fields.Value("transit", Syntax.Flag),
            }
        );

    private static GroupSpec? ReadGroup(Fields fields) =>
        WithFigure(fields, new GroupSpec(Pattern(fields) ?? fields.RequiredName("name") ?? ""));

    private static string? Pattern(Fields fields, params string[] others)
    {
        var pattern = fields.Name("match");
        foreach (var key in others.Prepend("name").Where(key => pattern is not null && fields.Has(key)))
        {
            fields.Error(
                key,
                $"an entry with 'match' cannot have '{key}'",
                $"Remove one of the two, or give '{key}' in an entry with a name"
            );
        }

        return pattern;
    }

    private static LinkSpec? ReadLink(Fields fields, bool needsEnds, LinkNames names)
    {
        var pattern = Pattern(fields, "from", "to", "directed", "retired");
        var name = pattern ?? fields.Name("name");
        needsEnds = pattern is null && (needsEnds || name is null || fields.Has("from") || fields.Has("to"));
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
                Cost = fields.Value("cost", Syntax.Money),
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
            fields.Error(
                "mtbf",
                $"{component.Id} has 'mtbf' without 'mttr'",
                "Add its mean time to repair, such as 'mttr: 4h'"
            );
        }

        var (stated, direct) = (
            fields.Value("availability", Syntax.Availability),
            fields.Value("unavailability", Syntax.Ratio)
        );
        var (upTime, repairTime) = (fields.Value("mtbf", Syntax.Duration), fields.Value("mttr", Syntax.Duration));

        if (upTime < TimeSpan.FromDays(1) && fields.Text("mtbf") is { } written && written.TrimEnd().EndsWith('m'))
        {
            fields.Problems.Warn(
                fields.LineOf("mtbf"),
                $"'mtbf: {written}' means minutes",
                "For months, write days, as in 180d. For minutes, write min"
            );
        }

        // A figure that was refused above counts as given, so that it is not also reported as missing.
        var down = stated ?? direct ?? (repairTime / (upTime + repairTime)) ?? (given.Length > 0 ? 1 : null);
        return component.Name.Length == 0
            ? null
            : (T)(
                (ComponentSpec)component with
                {
                    Line = fields.Line,
                    IsPattern = fields.Has("match"),
                    Unavailability = down,
                    RepairTime = repairTime,
                }
            );
    }

    private static PairSpec? ReadPair(Fields fields)
    {
        var name = fields.Name("name");
        var (from, each) = (fields.Names("from"), fields.Names("from_each"));
        var to = fields.Names("to");
        var among = fields.Names("among");
        var amongAll =
            fields.Raw("among") is DocScalar { Text: { } word }
            && word.Trim().Equals("all", StringComparison.OrdinalIgnoreCase);
        var pair = new Pair(
            name
                ?? (
                    fields.Has("among")
                        ? string.Join('+', among)
                        : $"{(each.Count > 0 ? "to" : string.Join('+', from) + "-")}-{string.Join('+', to)}"
                )
        )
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
        if (each.Count > 0 && (from.Count + among.Count > 0 || to.Count == 0))
        {
            fields.Error(
                "from_each",
                $"{label} has 'from_each', which goes with 'to' alone",
                "Write 'from_each: \"br-*\", to: [dc-1, dc-2]'"
            );
        }
        else if (fields.Has("among") ? from.Count + to.Count > 0 : from.Count + each.Count == 0 || to.Count == 0)
        {
            fields.Error(
                "among",
                $"{label} needs either 'from' and 'to', or 'among'",
                "Write 'from: a, to: b', or 'among: [a, b, c]', or 'among: all'"
            );
        }
        else if (fields.Has("among") && !amongAll && among.Count < 2)
        {
            fields.Error("among", $"{label} is among fewer than two nodes", "List two or more, or write 'among: all'");
        }
        else if (from.Intersect(to).FirstOrDefault() is { } both)
        {
            fields.Error("to", $"{label} has '{both}' at both ends", "Take it out of 'from' or out of 'to'");
        }

        return new PairSpec(pair, amongAll, fields.Line) { FromEach = each };
    }
}
