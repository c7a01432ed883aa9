using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>NetBox's cables, as CSV or from its API, and its interfaces with their traced ends.</summary>
/// <remarks>Only a connected cable between two data interfaces is a link. A patch panel taken for a node would join all that passes through it.</remarks>
internal static partial class NetBoxReader
{
    private const string Management = "management";
    private const string Disabled = "disabled";

    public static bool IsHeader(CsvTable table) =>
        (
            table.FindColumn("side_a_device", "termination_a") >= 0
            && table.FindColumn("side_b_device", "termination_b") >= 0
        )
        || (
            ((string[])["device_a", "device_b", "status"]).All(table.Headings.Contains)
            && LinkEndColumns.FindPorts(table, table.FindColumn("device_a"), table.FindColumn("device_b")).Length == 0
        );

    public static ImportedGraph Read(CsvTable table, ProblemCollector problems)
    {
        if (table.FindColumn("device_a", "side_a_device") < 0 || table.FindColumn("device_b", "side_b_device") < 0)
        {
            throw problems.Fatal(
                table.HeaderLine,
                "this NetBox export does not name the devices",
                "Export all data, and not the current view"
            );
        }

        End EndOf(CsvRow row, string side) =>
            new(
                row[table.FindColumn($"device_{side}", $"side_{side}_device")],
                row[table.FindColumn($"termination_{side}", $"side_{side}_name")],
                row[table.FindColumn($"side_{side}_type")]
            )
            {
                Identity = row[table.FindColumn($"site_{side}", $"side_{side}_site")],
            };
        var extras = Enumerable
            .Range(0, table.Headings.Length)
            .Where(column => table.Headings[column] is not ("length" or "label" or "id" or "name"))
            .ToList();
        return Graph(
            problems,
            table
                .Rows.Take(2 * InputLimits.MaxComponents + 1)
                .Select(row => new Run(
                    row.Line,
                    EndOf(row, "a"),
                    EndOf(row, "b"),
                    row[table.FindColumn("status")],
                    row[table.FindColumn("type")],
                    [
                        ("length", Length(row[table.FindColumn("length")], row[table.FindColumn("length_unit")])),
                        .. extras.Select(column => (table.GetRawHeading(column), row[column])),
                    ]
                ))
        );
    }

    /// <summary>Null if the document has another form.</summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        if (
            ((document as DocMap)?["results"] ?? document) is not DocList { Items: [DocMap first, ..] items }
            || (first["a_terminations"] ?? first["connected_endpoints"]) is null
        )
        {
            return null;
        }

        if ((document as DocMap)?["next"] is DocScalar { Text: not null })
        {
            problems.AddWarning(
                1,
                "this is one page of several, so links are missing",
                "Join the 'results' of all pages"
            );
        }

        static End Of(DocValue? port, string type) =>
            new(Text((port as DocMap)?["device"]), Text(port), type)
            {
                Identity = Text(((port as DocMap)?["device"] as DocMap)?["id"]),
                Cable = Text(((port as DocMap)?["cable"] as DocMap)?["id"]),
            };

        // An interface has these flags only in its own row, and not where the far end's row names it.
        var flags = items
            .OfType<DocMap>()
            .Where(item => item["device"] is not null)
            .ToLookup(
                item => Of(item, "").Key,
                item =>
                    Text(item["mgmt_only"]) == "true" ? Management
                    : Text(item["enabled"]) == "false" ? Disabled
                    : null
            );
        End Flagged(End end) => end with { Type = flags[end.Key].FirstOrDefault(flag => flag is not null) ?? end.Type };
        static End Terminations(DocValue? list) =>
            list is DocList { Items: [DocMap one, ..] }
                ? Of(one["object"], Text(one["object_type"]))
                : new End("", "", "");
        return Graph(
            problems,
            items
                .OfType<DocMap>()
                .Where(item => item["connected_endpoints"] is not DocScalar)
                .Select(item =>
                    item["connected_endpoints"] is DocList ends
                        ? new Run(
                            item.Line,
                            Flagged(Of(item, "")),
                            Flagged(Of(ends.Items.FirstOrDefault(), Text(item["connected_endpoints_type"]))),
                            Text(item["connected_endpoints_reachable"]) == "false" ? "not reachable" : "",
                            "",
                            []
                        )
                        : new Run(
                            item.Line,
                            Terminations(item["a_terminations"]),
                            Terminations(item["b_terminations"]),
                            Text(item["status"]),
                            Text(item["type"]),
                            [
                                ("length", Length(Text(item["length"]), Text(item["length_unit"]))),
                                ("bundle", Text(item["bundle"])),
                                .. item["custom_fields"] is DocMap custom
                                    ? NodeLinkJsonReader.ReadAttributes(custom)
                                    : [],
                            ]
                        )
                )
        );
    }

    private static string Length(string number, string unit) => number.Length == 0 ? "" : $"{number} {unit}";

    // The API gives a choice or a related object as a mapping.
    private static string Text(DocValue? value) =>
        value is DocMap map ? Text(map["value"] ?? map["name"]) : (value as DocScalar)?.Text ?? "";

    private static ImportedGraph Graph(ProblemCollector problems, IEnumerable<Run> runs)
    {
        var all = runs.ToList();
        InputLimits.Check(all.Count / 2, InputLimits.MaxComponents, "links", problems);
        var byReason = all.ToLookup(WhyNot);
        foreach (var left in byReason.Where(group => group.Key is not null))
        {
            problems.AddWarning(
                left.First().Line,
                $"left out: {DisplayFormat.Count(left.Count(), "cable")} {left.Key}",
                "For paths through patch panels and circuits, give the answer of /api/dcim/interfaces/"
            );
        }

        // A list of interfaces has each link from both ends.
        var links = KeptApart([.. byReason[null]], problems)
            .Select(run =>
                (
                    run,
                    Name: run.A.Port.Length > 0 && run.B.Port.Length > 0
                        ? new Cable(new(run.A.Device, run.A.Port), new(run.B.Device, run.B.Port)).Name
                        : ""
                )
            )
            .DistinctBy(link => link.Name.Length > 0 ? link.Name : $"{link.run.Line}")
            .ToList();

        // The lanes of a breakout cable fail with it. Between two devices they are one link, and otherwise a risk group.
        var taken = new HashSet<(string, string, string)>();
        links.RemoveAll(link =>
        {
            var (a, b) = (link.run.A.Device, link.run.B.Device);
            var isLane = link.run.Parts.Any(part => taken.Contains((a, b, part)) || taken.Contains((b, a, part)));
            taken.UnionWith(link.run.Parts.Select(part => (a, b, part)));
            return isLane;
        });
        var sharers = links.SelectMany(link => link.run.Parts).CountBy(part => part).ToDictionary();
        return new ImportedGraph(
            null,
            [
                .. links.Select(link => new GraphEdge(
                    link.run.Line,
                    link.run.A.Device,
                    link.run.B.Device,
                    IsDirected: false,
                    [
                        ("name", link.Name),
                        ("risk groups", string.Join(',', link.run.Parts.Where(part => sharers[part] > 1))),
                        .. link.run.Attributes,
                    ]
                )),
            ]
        )
        {
            HasPortsInLinkNames = true,
        };
    }

    // A name is unique only within a site and a tenant. Two devices as one node would join paths that are not joined.
    private static List<Run> KeptApart(List<Run> runs, ProblemCollector problems)
    {
        var namesakes = runs.SelectMany(run => new[] { run.A, run.B })
            .Where(end => end.Identity.Length > 0)
            .DistinctBy(end => (end.Device, end.Identity))
            .ToLookup(end => end.Device);
        foreach (var same in namesakes.Where(same => same.Count() > 1).Take(20))
        {
            problems.AddWarning(
                0,
                $"several devices are named {Spelling.Quote(same.Key)}",
                $"They stay apart, each with its id or site after its name, as in '{same.Key}#{same.Last().Identity}'"
            );
        }

        End Apart(End end) =>
            namesakes[end.Device].Skip(1).Any() ? end with { Device = $"{end.Device}#{end.Identity}" } : end;
        return runs.ConvertAll(run => run with { A = Apart(run.A), B = Apart(run.B) });
    }

    private static string? WhyNot(Run run) =>
        (End[])[run.A, run.B] is var ends && run.Status.ToLowerInvariant() is not ("" or "connected") ? "not connected"
        : ends.Any(end => end.Device.Length == 0 || end.Device.Contains(',')) ? "without one device at each end"
        : ends.Any(end => end.Type == Disabled) ? "on interfaces that are not enabled"
        : ends.Any(end => end.Type == Management)
        || PortRules.Default.ReasonToExclude(ends.Select(end => (end.Device, new Port(null, end.Port)))) is not null
            ? "on management ports"
        : run.Type.Equals("power", StringComparison.OrdinalIgnoreCase)
        || ends.Any(end =>
            end.Type.Length > 0
                ? end.Type != "dcim.interface"
                : NoInterface().IsMatch(end.Port) || Panel().IsMatch(end.Device)
        )
            ? "to power, console or patch panel ports"
        : null;

    // The table export does not give a termination's type, so only names can tell.
    [GeneratedRegex(
        @"^(front|rear|psu|ps[0-9]|pem|power|outlet|console|con[0-9]|aux|tty|[fr]p ?[0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NoInterface();

    [GeneratedRegex(@"panel|patch|(^|[^a-z])(odf|pdu|pp)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Panel();

    private sealed record End(string Device, string Port, string Type)
    {
        /// <summary>Tells devices of one name apart: an id, or a site.</summary>
        public string Identity { get; init; } = "";

        /// <summary>The id of the cable in it.</summary>
        public string Cable { get; init; } = "";

        public (string, string, string) Key => (Device, Identity, Port);
    }

    private sealed record Run(
        int Line,
        End A,
        End B,
        string Status,
        string Type,
        IReadOnlyList<(string, string)> Attributes
    )
    {
        /// <summary>What another link may share with it: at each end the cable, or else the port.</summary>
        public IEnumerable<string> Parts =>
            new[] { A, B }
                .Where(end => end.Port.Length > 0)
                .Select(end =>
                    end.Cable.Length > 0 ? $"cable {end.Cable}" : $"port {end.Device}:{end.Port}".Replace(',', '+')
                )
                .Distinct();
    }
}
