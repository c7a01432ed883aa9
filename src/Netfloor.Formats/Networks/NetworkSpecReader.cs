using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Builds a <see cref="NetworkSpec"/> from a parsed network file, or from the same keys in the service's config.
/// </summary>
internal static class NetworkSpecReader
{
    private const int MaxHopLimit = 1_000_000;

    // A component may state its availability with any one of these keys.
    private static readonly string[] AvailabilityKeys = ["availability", "unavailability", "mtbf"];

    public static NetworkSpec ReadFile(DocValue root, ProblemCollector problems) =>
        MappingReader.Read(root, "a network file", problems, file =>
        {
            var spec = ReadComponents(file, linksNeedEnds: true);
            return spec with { Pairs = ReadPairs(file) };
        });

    /// <summary>Reads the nodes, links, risk groups, routing facts and cable cut rate.</summary>
    /// <param name="section">The mapping that holds them.</param>
    /// <param name="linksNeedEnds">
    /// Whether every link needs 'from' and 'to'. In the service's config, a name alone refers to a discovered link.
    /// </param>
    public static NetworkSpec ReadComponents(MappingReader section, bool linksNeedEnds)
    {
        var linkNames = new LinkNameGenerator();
        var nodes = section.ReadList("nodes", "a node", ReadNode);
        var links = section.ReadList("links", "a link", link => ReadLink(link, linksNeedEnds, linkNames));
        var groups = section.ReadList("risk_groups", "a risk group", ReadGroup);
        var linesByFact = RoutingKeyReader.ReadFacts(section);
        IEnumerable<ComponentSpec> allEntries = [.. nodes, .. links, .. groups];
        return new NetworkSpec(WithoutPatterns(nodes), WithoutPatterns(links), WithoutPatterns(groups))
        {
            Patterns = [.. allEntries.Where(entry => entry.IsPattern)],
            Routing = linesByFact.Keys.ToHashSet(),
            RoutingLines = linesByFact,
            CableCuts = section.ReadSection("cable_cuts", ReadCableCuts),
        };
    }

    public static IReadOnlyList<PairSpec> ReadPairs(MappingReader section) =>
        section.ReadList("pairs", "a pair", ReadPair);

    private static IReadOnlyList<T> WithoutPatterns<T>(IEnumerable<T> entries)
        where T : ComponentSpec => [.. entries.Where(entry => !entry.IsPattern)];

    private static CableCutModel ReadCableCuts(MappingReader fields) =>
        new(fields.ReadValue("per_km_year", Syntax.Amount), fields.ReadValue("mttr", Syntax.Duration));

    private static NodeSpec? ReadNode(MappingReader fields)
    {
        var node = new NodeSpec(ReadPatternOrName(fields, "address"))
        {
            RiskGroups = fields.ReadNames("risk_groups"),
            Significance = fields.ReadValue("significance", Syntax.Amount),
            Transit = fields.ReadValue("transit", Syntax.Flag),
            Asn = fields.ReadValue("asn", RoutingKeyReader.AsnSyntax),
            Areas = RoutingKeyReader.ReadAreas(fields),
            Address = RoutingKeyReader.ReadAddress(fields),
        };
        return ReadCommonFields(fields, node);
    }

    private static GroupSpec? ReadGroup(MappingReader fields) =>
        ReadCommonFields(fields, new GroupSpec(ReadPatternOrName(fields)));

    /// <summary>
    /// Returns the pattern or the name. If there is neither, it reports an error and returns an empty string.
    /// </summary>
    private static string ReadPatternOrName(MappingReader fields, params string[] keysThatNeedName) =>
        ReadPattern(fields, ["name", .. keysThatNeedName]) ?? fields.ReadRequiredName("name") ?? "";

    /// <summary>Reads 'match' if it is present, and reports the keys that cannot be combined with it.</summary>
    private static string? ReadPattern(MappingReader fields, params string[] conflictingKeys)
    {
        var pattern = fields.ReadName("match");
        if (pattern is null)
        {
            return null;
        }

        foreach (var key in conflictingKeys.Where(fields.HasValue))
        {
            fields.AddError(
                key,
                $"an entry with 'match' cannot have '{key}'",
                $"Remove one of the two, or give '{key}' in an entry with a name"
            );
        }

        return pattern;
    }

    private static LinkSpec? ReadLink(MappingReader fields, bool alwaysNeedsEnds, LinkNameGenerator linkNames)
    {
        var pattern = ReadPattern(fields, "name", "from", "to", "directed", "retired");
        var givenName = pattern ?? fields.ReadName("name");
        var needsEnds =
            pattern is null
            && (alwaysNeedsEnds || givenName is null || fields.HasValue("from") || fields.HasValue("to"));
        var from = needsEnds ? fields.ReadRequiredName("from") : null;
        var to = needsEnds ? fields.ReadRequiredName("to") : null;
        var name = givenName;
        if (name is null && from is not null && to is not null)
        {
            name = linkNames.Generate(from, to);
        }

        var link = new LinkSpec(name ?? "", from, to)
        {
            Directed = fields.ReadValue("directed", Syntax.Flag) ?? false,
            IsRetired = fields.ReadValue("retired", Syntax.Flag) ?? false,
            IsUnnamed = givenName is null,
            LengthKm = fields.ReadValue("length", Syntax.Length),
            Class = fields.ReadName("class"),
            Areas = RoutingKeyReader.ReadAreas(fields),
            Cost = fields.ReadValue("cost", Syntax.Money),
            RiskGroups = fields.ReadNames("risk_groups"),
        };
        return ReadCommonFields(fields, link);
    }

    /// <summary>
    /// Adds the line, the unavailability and the repair time. Returns null for a component without a name, whose error
    /// has already been reported.
    /// </summary>
    private static T? ReadCommonFields<T>(MappingReader fields, T component)
        where T : ComponentSpec
    {
        var givenKeys = AvailabilityKeys.Where(fields.HasValue).ToList();
        if (givenKeys.Count > 1)
        {
            fields.AddError(
                givenKeys[1],
                $"{component.Id} has both '{givenKeys[0]}' and '{givenKeys[1]}'",
                "Keep one of them"
            );
        }

        if (fields.HasValue("mtbf") && !fields.HasValue("mttr"))
        {
            fields.AddError(
                "mtbf",
                $"{component.Id} has 'mtbf' without 'mttr'",
                "Add its mean time to repair, such as 'mttr: 4h'"
            );
        }

        var complementOfAvailability = fields.ReadValue("availability", Syntax.Availability);
        var statedUnavailability = fields.ReadValue("unavailability", Syntax.Ratio);
        var upTime = fields.ReadValue("mtbf", Syntax.Duration);
        var repairTime = fields.ReadValue("mttr", Syntax.Duration);
        WarnIfMonthsMayBeMeant(fields, upTime);
        if (component.Name.Length == 0)
        {
            return null;
        }

        var unavailability = complementOfAvailability ?? statedUnavailability ?? (repairTime / (upTime + repairTime));
        if (unavailability is null && givenKeys.Count > 0)
        {
            // The value was rejected above. This placeholder keeps it from also being reported as missing.
            unavailability = 1;
        }

        var completed = (ComponentSpec)component with
        {
            Line = fields.Line,
            IsPattern = fields.HasValue("match"),
            Unavailability = unavailability,
            RepairTime = repairTime,
        };
        return (T)completed;
    }

    private static void WarnIfMonthsMayBeMeant(MappingReader fields, TimeSpan? upTime)
    {
        if (upTime < TimeSpan.FromDays(1) && fields.ReadText("mtbf") is { } text && text.TrimEnd().EndsWith('m'))
        {
            fields.Problems.AddWarning(
                fields.GetLine("mtbf"),
                $"'mtbf: {text}' means minutes",
                "For months, write days, as in 180d. For minutes, write min"
            );
        }
    }

    private static PairSpec ReadPair(MappingReader fields)
    {
        var name = fields.ReadName("name");
        var ends = ReadPairEnds(fields);
        var pair = new Pair(name ?? GeneratePairName(ends))
        {
            From = ends.From,
            To = ends.To,
            Among = ends.IsAmongAll ? [] : ends.Among,
            TargetUnavailability = fields.ReadValue("target", Syntax.Availability),
            Allowance = fields.ReadValue("allowance", Syntax.Ratio) ?? 0,
            Weight = fields.ReadValue("weight", Syntax.Amount) ?? 1,
            MaxHops = fields.ReadValue("max_hops", Syntax.WholeNumber(1, MaxHopLimit)),
            ExcludeEndpoints = fields.ReadValue("exclude_endpoints", Syntax.Flag) ?? false,
        };
        CheckPairEnds(fields, ends, label: name is null ? "a pair" : $"pair '{name}'");
        return new PairSpec(pair, ends.IsAmongAll, fields.Line) { FromEach = ends.FromEach };
    }

    private static PairEnds ReadPairEnds(MappingReader fields) =>
        new(
            From: fields.ReadNames("from"),
            FromEach: fields.ReadNames("from_each"),
            To: fields.ReadNames("to"),
            Among: fields.ReadNames("among"),
            HasAmong: fields.HasValue("among"),
            IsAmongAll: fields.ReadRaw("among") is DocScalar { Text: { } text }
                && text.Trim().Equals("all", StringComparison.OrdinalIgnoreCase)
        );

    private static string GeneratePairName(PairEnds ends)
    {
        if (ends.HasAmong)
        {
            return string.Join('+', ends.Among);
        }

        var to = string.Join('+', ends.To);
        return ends.FromEach.Count > 0 ? $"to-{to}" : $"{string.Join('+', ends.From)}--{to}";
    }

    private static void CheckPairEnds(MappingReader fields, PairEnds ends, string label)
    {
        var hasFrom = ends.From.Count > 0;
        var hasFromEach = ends.FromEach.Count > 0;
        var hasTo = ends.To.Count > 0;
        var hasOneForm = ends.HasAmong ? !hasFrom && !hasTo : (hasFrom || hasFromEach) && hasTo;
        if (hasFromEach && (hasFrom || ends.Among.Count > 0 || !hasTo))
        {
            fields.AddError(
                "from_each",
                $"{label} has 'from_each', which goes with 'to' alone",
                "Write 'from_each: \"br-*\", to: [dc-1, dc-2]'"
            );
        }
        else if (!hasOneForm)
        {
            fields.AddError(
                "among",
                $"{label} needs either 'from' and 'to', or 'among'",
                "Write 'from: a, to: b', or 'among: [a, b, c]', or 'among: all'"
            );
        }
        else if (ends.HasAmong && !ends.IsAmongAll && ends.Among.Count < 2)
        {
            fields.AddError(
                "among",
                $"{label} is among fewer than two nodes",
                "List two or more, or write 'among: all'"
            );
        }
        else if (ends.From.Intersect(ends.To).FirstOrDefault() is { } sharedNode)
        {
            fields.AddError("to", $"{label} has '{sharedNode}' at both ends", "Take it out of 'from' or out of 'to'");
        }
    }

    /// <summary>The keys that name a pair's nodes, as they were written and before they are checked.</summary>
    private sealed record PairEnds(
        IReadOnlyList<string> From,
        IReadOnlyList<string> FromEach,
        IReadOnlyList<string> To,
        IReadOnlyList<string> Among,
        bool HasAmong,
        bool IsAmongAll
    );
}
