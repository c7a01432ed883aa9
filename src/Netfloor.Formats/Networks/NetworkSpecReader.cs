using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Reads the keys of a network file, which the service's config shares.</summary>
internal static class NetworkSpecReader
{
    public static NetworkSpec ReadFile(DocValue root, ProblemCollector problems) =>
        MappingReader.Read(root, "a network file", problems, file =>
            ReadComponents(file, linksNeedEnds: true) with
            {
                Pairs = ReadPairs(file),
            }
        );

    public static NetworkSpec ReadComponents(MappingReader section, bool linksNeedEnds)
    {
        var names = new LinkNameGenerator();
        var nodes = section.ReadList("nodes", "a node", ReadNode).ToLookup(node => node.IsPattern);
        var links = section
            .ReadList("links", "a link", link => ReadLink(link, linksNeedEnds, names))
            .ToLookup(link => link.IsPattern);
        var groups = section.ReadList("risk_groups", "a risk group", ReadGroup).ToLookup(group => group.IsPattern);
        return new NetworkSpec([.. nodes[false]], [.. links[false]], [.. groups[false]])
        {
            Patterns = [.. nodes[true], .. links[true], .. groups[true]],
            CableCuts = section.ReadSection("cable_cuts", cuts => new CableCutModel(
                cuts.ReadValue("per_km_year", Syntax.Amount),
                cuts.ReadValue("mttr", Syntax.Duration)
            )),
        };
    }

    public static IReadOnlyList<PairSpec> ReadPairs(MappingReader section) =>
        section.ReadList("pairs", "a pair", ReadPair);

    private static NodeSpec? ReadNode(MappingReader fields) =>
        WithFigure(
            fields,
            new NodeSpec(Pattern(fields) ?? fields.ReadRequiredName("name") ?? "")
            {
                RiskGroups = fields.ReadNames("risk_groups"),
                Significance = fields.ReadValue("significance", Syntax.Amount),
                Transit = fields.ReadValue("transit", Syntax.Flag),
            }
        );

    private static GroupSpec? ReadGroup(MappingReader fields) =>
        WithFigure(fields, new GroupSpec(Pattern(fields) ?? fields.ReadRequiredName("name") ?? ""));

    private static string? Pattern(MappingReader fields, params string[] others)
    {
        var pattern = fields.ReadName("match");
        foreach (var key in others.Prepend("name").Where(key => pattern is not null && fields.HasValue(key)))
        {
            fields.AddError(
                key,
                $"an entry with 'match' cannot have '{key}'",
                $"Remove one of the two, or give '{key}' in an entry with a name"
            );
        }

        return pattern;
    }

    private static LinkSpec? ReadLink(MappingReader fields, bool needsEnds, LinkNameGenerator names)
    {
        var pattern = Pattern(fields, "from", "to", "directed", "retired");
        var name = pattern ?? fields.ReadName("name");
        needsEnds = pattern is null && (needsEnds || name is null || fields.HasValue("from") || fields.HasValue("to"));
        var (from, to) = needsEnds ? (fields.ReadRequiredName("from"), fields.ReadRequiredName("to")) : (null, null);
        return WithFigure(
            fields,
            new LinkSpec(name ?? (from is null || to is null ? "" : names.Generate(from, to)), from, to)
            {
                Directed = fields.ReadValue("directed", Syntax.Flag) ?? false,
                IsRetired = fields.ReadValue("retired", Syntax.Flag) ?? false,
                IsUnnamed = name is null,
                LengthKm = fields.ReadValue("length", Syntax.Length),
                Class = fields.ReadName("class"),
                Cost = fields.ReadValue("cost", Syntax.Money),
                RiskGroups = fields.ReadNames("risk_groups"),
            }
        );
    }

    private static T? WithFigure<T>(MappingReader fields, T component)
        where T : ComponentSpec
    {
        string[] given = [.. ((string[])["availability", "unavailability", "mtbf"]).Where(fields.HasValue)];
        if (given.Length > 1)
        {
            fields.AddError(given[1], $"{component.Id} has both '{given[0]}' and '{given[1]}'", "Keep one of them");
        }

        if (fields.HasValue("mtbf") && !fields.HasValue("mttr"))
        {
            fields.AddError(
                "mtbf",
                $"{component.Id} has 'mtbf' without 'mttr'",
                "Add its mean time to repair, such as 'mttr: 4h'"
            );
        }

        var (stated, direct) = (
            fields.ReadValue("availability", Syntax.Availability),
            fields.ReadValue("unavailability", Syntax.Ratio)
        );
        var (upTime, repairTime) = (
            fields.ReadValue("mtbf", Syntax.Duration),
            fields.ReadValue("mttr", Syntax.Duration)
        );

        if (upTime < TimeSpan.FromDays(1) && fields.ReadText("mtbf") is { } written && written.TrimEnd().EndsWith('m'))
        {
            fields.Problems.AddWarning(
                fields.GetLine("mtbf"),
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
                    IsPattern = fields.HasValue("match"),
                    Unavailability = down,
                    RepairTime = repairTime,
                }
            );
    }

    private static PairSpec? ReadPair(MappingReader fields)
    {
        var name = fields.ReadName("name");
        var (from, each) = (fields.ReadNames("from"), fields.ReadNames("from_each"));
        var to = fields.ReadNames("to");
        var among = fields.ReadNames("among");
        var amongAll =
            fields.ReadRaw("among") is DocScalar { Text: { } word }
            && word.Trim().Equals("all", StringComparison.OrdinalIgnoreCase);
        var pair = new Pair(
            name
                ?? (
                    fields.HasValue("among")
                        ? string.Join('+', among)
                        : $"{(each.Count > 0 ? "to" : string.Join('+', from) + "-")}-{string.Join('+', to)}"
                )
        )
        {
            From = from,
            To = to,
            Among = amongAll ? [] : among,
            TargetUnavailability = fields.ReadValue("target", Syntax.Availability),
            Allowance = fields.ReadValue("allowance", Syntax.Ratio) ?? 0,
            Weight = fields.ReadValue("weight", Syntax.Amount) ?? 1,
            MaxHops = fields.ReadValue("max_hops", Syntax.WholeNumber(1, 1_000_000)),
            ExcludeEndpoints = fields.ReadValue("exclude_endpoints", Syntax.Flag) ?? false,
        };

        var label = name is null ? "a pair" : $"pair '{name}'";
        if (each.Count > 0 && (from.Count + among.Count > 0 || to.Count == 0))
        {
            fields.AddError(
                "from_each",
                $"{label} has 'from_each', which goes with 'to' alone",
                "Write 'from_each: \"br-*\", to: [dc-1, dc-2]'"
            );
        }
        else if (fields.HasValue("among") ? from.Count + to.Count > 0 : from.Count + each.Count == 0 || to.Count == 0)
        {
            fields.AddError(
                "among",
                $"{label} needs either 'from' and 'to', or 'among'",
                "Write 'from: a, to: b', or 'among: [a, b, c]', or 'among: all'"
            );
        }
        else if (fields.HasValue("among") && !amongAll && among.Count < 2)
        {
            fields.AddError(
                "among",
                $"{label} is among fewer than two nodes",
                "List two or more, or write 'among: all'"
            );
        }
        else if (from.Intersect(to).FirstOrDefault() is { } both)
        {
            fields.AddError("to", $"{label} has '{both}' at both ends", "Take it out of 'from' or out of 'to'");
        }

        return new PairSpec(pair, amongAll, fields.Line) { FromEach = each };
    }
}
