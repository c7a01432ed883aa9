using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Reads NetBox exports: the cables as CSV, and the API's list of cables or of interfaces with their traced far ends.
/// <see cref="NetBoxGraphBuilder"/> decides which of the connections are links.
/// </summary>
internal static class NetBoxReader
{
    private static readonly string[] DeviceExportHeadings = ["device_a", "device_b", "status"];

    public static bool IsHeader(CsvTable table)
    {
        if (
            table.FindColumn("side_a_device", "termination_a") >= 0
            && table.FindColumn("side_b_device", "termination_b") >= 0
        )
        {
            return true;
        }

        // A table with these headings and with port columns of another name is an ordinary link table.
        return DeviceExportHeadings.All(table.Headings.Contains)
            && LinkEndColumns.FindPorts(table, table.FindColumn("device_a"), table.FindColumn("device_b")).Length == 0;
    }

    /// <summary>Reads a CSV export of cables.</summary>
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

        // The length is read together with its unit, and a link is named after its ports.
        var attributeColumns = Enumerable
            .Range(0, table.Headings.Length)
            .Where(column => table.Headings[column] is not ("length" or "label" or "id" or "name"))
            .ToList();
        var rows = table.Rows.Take((2 * InputLimits.MaxComponents) + 1);
        return NetBoxGraphBuilder.Build([.. rows.Select(row => ReadCableRow(table, row, attributeColumns))], problems);
    }

    /// <summary>
    /// Reads a response of /api/dcim/cables/ or /api/dcim/interfaces/. Returns null if the document is neither.
    /// </summary>
    public static ImportedGraph? Read(DocValue document, ProblemCollector problems)
    {
        var results = GetChild(document, "results") ?? document;
        if (
            results is not DocList { Items: [DocMap first, ..] items }
            || (first["a_terminations"] ?? first["connected_endpoints"]) is null
        )
        {
            return null;
        }

        if (GetChild(document, "next") is DocScalar { Text: not null })
        {
            problems.AddWarning(
                line: 1,
                "this is one page of several, so links are missing",
                "Join the 'results' of all pages"
            );
        }

        var records = items.OfType<DocMap>().ToList();
        var typeOverrides = FindDisabledAndManagementInterfaces(records);
        var connections = new List<NetBoxConnection>();
        foreach (var record in records)
        {
            // An interface that is not connected has null, a scalar, in place of the list.
            var farEnds = record["connected_endpoints"];
            if (farEnds is DocList list)
            {
                connections.Add(ReadInterface(record, list, typeOverrides));
            }
            else if (farEnds is not DocScalar)
            {
                connections.Add(ReadCable(record));
            }
        }

        return NetBoxGraphBuilder.Build(connections, problems);
    }

    private static NetBoxConnection ReadCableRow(CsvTable table, CsvRow row, List<int> attributeColumns)
    {
        var length = CreateLengthAttribute(row[table.FindColumn("length")], row[table.FindColumn("length_unit")]);
        var attributes = attributeColumns.Select(column => new GraphAttribute(
            table.GetRawHeading(column),
            row[column]
        ));
        return new NetBoxConnection(
            row.Line,
            ReadTerminationCells(table, row, "a"),
            ReadTerminationCells(table, row, "b"),
            Status: row[table.FindColumn("status")],
            CableType: row[table.FindColumn("type")],
            [length, .. attributes]
        );
    }

    private static NetBoxTermination ReadTerminationCells(CsvTable table, CsvRow row, string side) =>
        new(
            Device: row[table.FindColumn($"device_{side}", $"side_{side}_device")],
            Port: row[table.FindColumn($"termination_{side}", $"side_{side}_name")],
            Type: row[table.FindColumn($"side_{side}_type")]
        )
        {
            DeviceQualifier = row[table.FindColumn($"site_{side}", $"side_{side}_site")],
        };

    /// <summary>
    /// Returns the type to substitute for each interface that is disabled or for management only. These flags are only
    /// in an interface's own record, and not where the far end's record refers to it.
    /// </summary>
    private static Dictionary<(string, string, string), string> FindDisabledAndManagementInterfaces(
        List<DocMap> records
    )
    {
        var typeOverrides = new Dictionary<(string, string, string), string>();
        foreach (var record in records.Where(record => record["device"] is not null))
        {
            var portKey = ReadPort(record, type: "").PortKey;
            if (GetText(record["mgmt_only"]) == "true")
            {
                typeOverrides.TryAdd(portKey, NetBoxTermination.ManagementType);
            }
            else if (GetText(record["enabled"]) == "false")
            {
                typeOverrides.TryAdd(portKey, NetBoxTermination.DisabledType);
            }
        }

        return typeOverrides;
    }

    private static NetBoxConnection ReadInterface(
        DocMap record,
        DocList farEnds,
        Dictionary<(string, string, string), string> typeOverrides
    )
    {
        var nearEnd = ReadPort(record, type: "");
        var farEnd = ReadPort(farEnds.Items.FirstOrDefault(), GetText(record["connected_endpoints_type"]));
        var status = GetText(record["connected_endpoints_reachable"]) == "false" ? "not reachable" : "";
        return new NetBoxConnection(
            record.Line,
            OverrideType(nearEnd),
            OverrideType(farEnd),
            status,
            CableType: "",
            Attributes: []
        );

        NetBoxTermination OverrideType(NetBoxTermination end) =>
            end with
            {
                Type = typeOverrides.GetValueOrDefault(end.PortKey, end.Type),
            };
    }

    private static NetBoxConnection ReadCable(DocMap record)
    {
        List<GraphAttribute> attributes =
        [
            CreateLengthAttribute(GetText(record["length"]), GetText(record["length_unit"])),
            new("bundle", GetText(record["bundle"])),
        ];
        if (record["custom_fields"] is DocMap customFields)
        {
            attributes.AddRange(NodeLinkJsonReader.ReadAttributes(customFields));
        }

        return new NetBoxConnection(
            record.Line,
            ReadFirstTermination(record["a_terminations"]),
            ReadFirstTermination(record["b_terminations"]),
            Status: GetText(record["status"]),
            CableType: GetText(record["type"]),
            attributes
        );
    }

    private static NetBoxTermination ReadFirstTermination(DocValue? terminations) =>
        terminations is DocList { Items: [DocMap first, ..] }
            ? ReadPort(first["object"], GetText(first["object_type"]))
            : new NetBoxTermination(Device: "", Port: "", Type: "");

    private static NetBoxTermination ReadPort(DocValue? port, string type)
    {
        var device = GetChild(port, "device");
        var cable = GetChild(port, "cable");
        return new NetBoxTermination(GetText(device), GetText(port), type)
        {
            DeviceQualifier = GetText(GetChild(device, "id")),
            CableId = GetText(GetChild(cable, "id")),
        };
    }

    private static GraphAttribute CreateLengthAttribute(string number, string unit) =>
        new("length", number.Length == 0 ? "" : $"{number} {unit}");

    private static DocValue? GetChild(DocValue? parent, string key) => (parent as DocMap)?[key];

    // The API gives a choice as a mapping with a 'value', and a related object as a mapping with a 'name'.
    private static string GetText(DocValue? value) =>
        value is DocMap map ? GetText(map["value"] ?? map["name"]) : (value as DocScalar)?.Text ?? "";
}
