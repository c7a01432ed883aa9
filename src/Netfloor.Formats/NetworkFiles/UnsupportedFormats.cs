using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Recognises formats in which people keep networks but which netfloor does not read. Such a file gets one error that
/// names its format, in place of the syntax errors of some other format.
/// </summary>
internal static partial class UnsupportedFormats
{
    private const string ExportFix = "List the links in CSV with the columns 'from,to', or export GraphML, GML or DOT";
    private const string WorkbookFix = "Save the links as .xlsx without a password, or as CSV";

    /// <exception cref="InputException">The file has the signature of a binary format that is not read.</exception>
    public static void RejectBinary(byte[] bytes, ProblemCollector problems)
    {
        var extension = Path.GetExtension(problems.Source).ToLowerInvariant();
        var zipExtension = ExcelWorkbook.HasZipSignature(bytes) ? extension : null;
        (string Name, string Fix)? format = (bytes, zipExtension) switch
        {
            ([0xD0, 0xCF, 0x11, 0xE0, ..], _) => ("an old or encrypted Office file (.xls, .vsd)", WorkbookFix),
            ([0x1F, 0x8B, ..], _) => ("a gzip archive", "Unpack it"),
            ([0x89, (byte)'P', (byte)'N', (byte)'G', ..], _) => ("a PNG image", ExportFix),
            ([0xFF, 0xD8, 0xFF, ..], _) => ("a JPEG image", ExportFix),
            ([(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..], _) => ("a PDF document", ExportFix),
            (_, ".ods") => ("an OpenDocument spreadsheet", WorkbookFix),
            (_, ".numbers") => ("a Numbers spreadsheet", WorkbookFix),
            (_, ".vsdx") => ("a Visio drawing", ExportFix),
            (_, ".docx") => ("a Word document", ExportFix),
            (_, ".kmz") => ("a KMZ map", ExportFix),
            _ => null,
        };
        if (format is var (name, fix))
        {
            throw CreateError(name, fix, problems);
        }
    }

    /// <exception cref="InputException">The text starts like a format that is not read.</exception>
    public static void RejectText(ReadOnlySpan<char> start, ProblemCollector problems)
    {
        var name = start switch
        {
            ['<', ..] => FindXmlFormat(start.ToString()),
            ['{', ..] => FindJsonFormat(start),
            _ => FindPlainTextFormat(start),
        };
        if (name is not null)
        {
            throw CreateError(name, ExportFix, problems);
        }
    }

    private static InputException CreateError(string formatName, string fix, ProblemCollector problems) =>
        problems.Fatal(line: 0, $"this is {formatName}, and that format is not read", fix);

    private static string? FindXmlFormat(string start) =>
        XmlRootRegex().Match(start).Groups["name"].Value.ToLowerInvariant() switch
        {
            "mxfile" or "mxgraphmodel" => "a draw.io diagram",
            "gexf" => "a GEXF graph",
            "svg" => "an SVG image",
            "html" => "an HTML page",
            "kml" => "a KML map",
            "lab" => "an EVE-NG lab",
            "workbook" => "an Excel 2003 XML workbook",
            "visiodocument" => "a Visio drawing",
            _ => null,
        };

    private static string? FindJsonFormat(ReadOnlySpan<char> start) =>
        start switch
        {
            _ when GeoJsonRegex().IsMatch(start) => "a GeoJSON map",
            _ when CytoscapeRegex().IsMatch(start) => "a Cytoscape graph",
            _ when Gns3Regex().IsMatch(start) => "a GNS3 project",
            _ => null,
        };

    private static string? FindPlainTextFormat(ReadOnlySpan<char> start) =>
        start switch
        {
            _ when MermaidRegex().IsMatch(start) => "a Mermaid diagram",
            _ when start.StartsWith("@startuml") || start.StartsWith("@startnwdiag") => "a PlantUML diagram",
            _ when start.StartsWith("*Vertices", StringComparison.OrdinalIgnoreCase) => "a Pajek network",
            _ when start.StartsWith("?SNDlib native") => "an SNDlib network in native text, not XML",
            _ => null,
        };

    // The root element follows any declaration, comments and document type.
    [GeneratedRegex(@"\A(?>\s+|<!--[\s\S]*?-->|<[?!][^>]*>)*<(?<name>\w+)")]
    private static partial Regex XmlRootRegex();

    [GeneratedRegex(@"""type""\s*:\s*""FeatureCollection""")]
    private static partial Regex GeoJsonRegex();

    [GeneratedRegex(@"""elements""\s*:\s*(\{\s*""(nodes|edges)""|\[\s*\{\s*""(data|group)"")")]
    private static partial Regex CytoscapeRegex();

    [GeneratedRegex(@"""topology""\s*:\s*\{\s*""computes""")]
    private static partial Regex Gns3Regex();

    [GeneratedRegex(@"\A(?>\s+|%%.*)*(flowchart|graph)[ \t]+(TB|TD|BT|LR|RL)\b(?!\s*\{)")]
    private static partial Regex MermaidRegex();
}
