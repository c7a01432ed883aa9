using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>NetBox's cables, as CSV or from its API, and its interfaces with their traced ends.</summary>
/// <remarks>Only a connected cable between two data interfaces is a link. A patch panel taken for a node would join all that passes through it.</remarks>
internal static partial class NetBox
{
    public static bool IsHeader(CsvTable table) =>
        table.Column("device_a", "side_a_device", "termination_a") >= 0 && table.Column("device_b", "side_b_device", "termination_b") >= 0;

    public static ForeignGraph Read(CsvTable table, Problems problems)
    {
        if (table.Column("device_a", "side_a_device") < 0 || table.Column("device_b", "side_b_device") < 0)
        {
            throw problems.Fatal(table.HeaderLine, "this NetBox export does not name the devices", "Export all data, and not the current view");
        }

        End EndOf(CsvRow row, string side) =>
            new(
                row[table.Column($"device_{side}", $"side_{side}_device")],
                row[table.Column($"termination_{side}", $"side_{side}_name")],
                row[table.Column($"side_{side}_type")]
            );
        var extras = Enumerable.Range(0, table.Headings.Length).Where(column => table.Headings[column] is not ("length" or "label" or "id" or "name")).ToList();
        return Graph(
            problems,
            table.Rows.Select(row => new Run(
                row.Line,
                EndOf(row, "a"),
                EndOf(row, "b"),
                row[table.Column("status")],
                row[table.Column("type")],
                [
                    ("length", Length(row[table.Column("length")], row[table.Column("length_unit")])),
                    .. extras.Select(column => (table.Written(column), row[column])),
                ]
            ))
        );
    }

    /// <summary>Null if the document has another form.</summary>
    public static ForeignGraph? Read(DocValue document, Problems problems)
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
            problems.Warn(1, "this is one page of several, so links are missing", "Join the 'results' of all pages");
        }

        static End Of(DocValue? port, string type) =>
            new(Text((port as DocMap)?["device"]), Text(port), Text((port as DocMap)?["mgmt_only"]) == "true" ? "management" : type);
        static End Terminations(DocValue? list) =>
            list is DocList { Items: [DocMap one, ..] } ? Of(one["object"], Text(one["object_type"])) : new End("", "", "");
        return Graph(
            problems,
            items
                .OfType<DocMap>()
                .Where(item => item["connected_endpoints"] is not DocScalar)
                .Select(item =>
                    item["connected_endpoints"] is DocList ends
                        ? new Run(
                            item.Line,
                            Of(item, ""),
                            Of(ends.Items.FirstOrDefault(), Text(item["connected_endpoints_type"])),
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
                                .. item["custom_fields"] is DocMap custom ? NodeLinkJson.Attributes(custom) : [],
                            ]
                        )
                )
        );
    }

    private static string Length(string number, string unit) => number.Length == 0 ? "" : $"{number} {unit}";

    // The API gives a choice or a related object as a mapping.
    private static string Text(DocValue? value) => value is DocMap map ? Text(map["value"] ?? map["name"]) : (value as DocScalar)?.Text ?? "";

    private static ForeignGraph Graph(Problems problems, IEnumerable<Run> runs)
    {
        var byReason = runs.ToLookup(WhyNot);
        foreach (var left in byReason.Where(group => group.Key is not null))
        {
            problems.Warn(
                left.First().Line,
                $"left out: {Readable.Count(left.Count(), "cable")} {left.Key}",
                "For paths through patch panels and circuits, give the answer of /api/dcim/interfaces/"
            );
        }

        // A list of interfaces has each link from both ends.
        var links = byReason[null]
            .Select(run =>
                (run, Name: run.A.Port.Length > 0 && run.B.Port.Length > 0 ? new Cable(new(run.A.Device, run.A.Port), new(run.B.Device, run.B.Port)).Name : "")
            )
            .DistinctBy(link => link.Name.Length > 0 ? link.Name : $"{link.run.Line}");
        return new ForeignGraph(
            null,
            [
                .. links.Select(link => new Edge(
                    link.run.Line,
                    link.run.A.Device,
                    link.run.B.Device,
                    IsDirected: false,
                    [("name", link.Name), .. link.run.Attributes]
                )),
            ]
        )
        {
            NamesPorts = true,
        };
    }

    private static string? WhyNot(Run run) =>
        (End[])[run.A, run.B] is var ends && run.Status.ToLowerInvariant() is not ("" or "connected") ? "not connected"
        : ends.Any(end => end.Device.Length == 0 || end.Device.Contains(',')) ? "without one device at each end"
        : ends.Any(end => end.Type == "management") || PortRules.Default.ReasonToExclude(ends.Select(end => (end.Device, new Port(null, end.Port)))) is not null
            ? "on management ports"
        : run.Type.Equals("power", StringComparison.OrdinalIgnoreCase)
        || ends.Any(end => end.Type.Length > 0 ? end.Type != "dcim.interface" : NoInterface().IsMatch(end.Port) || Panel().IsMatch(end.Device))
            ? "to power, console or patch panel ports"
        : null;

    // The table export does not give a termination's type, so only names can tell.
    [GeneratedRegex(@"^(front|rear|psu|ps[0-9]|pem|power|outlet|console|con[0-9]|aux|tty|[fr]p ?[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex NoInterface();

    [GeneratedRegex(@"panel|patch|(^|[^a-z])(odf|pdu|pp)([^a-z]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Panel();

    private sealed record End(string Device, string Port, string Type);

    private sealed record Run(int Line, End A, End B, string Status, string Type, IReadOnlyList<(string, string)> Attributes);
}
