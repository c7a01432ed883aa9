using System.Text;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Detects the format of a network from its content and file extension. A third-party format is converted to the
/// document tree of netfloor's own format, so that one reader validates them all.
/// </summary>
internal static partial class NetworkFormats
{
    private const int MaxDetectionLength = 100_000;

    /// <summary>Reads a file as text. For a workbook, the text is the first sheet of links, as CSV.</summary>
    public static string ReadText(ProblemCollector problems, Encoding? encoding, IReadOnlyList<string> columns)
    {
        var bytes = TextFile.ReadBytes(problems);
        UnsupportedFormats.RejectBinary(bytes, problems);
        if (!ExcelWorkbook.HasZipSignature(bytes))
        {
            return TextFile.Decode(bytes, problems, encoding);
        }

        var linkTableReader = new LinkTableReader(columns);
        bool IsHeader(CsvTable table) => NetBoxReader.IsHeader(table) || linkTableReader.IsHeader(table);
        var sheets = ExcelWorkbook
            .ReadSheets(bytes, problems)
            .FindAll(sheet => CsvTable.Find(sheet.Csv, problems, IsHeader) is not null);
        if (sheets.Count == 0)
        {
            throw CreateNoHeaderError(problems, columns);
        }

        if (sheets.Count > 1)
        {
            // Another sheet is as likely to be a plan or an old copy as to hold more links.
            problems.AddWarning(
                line: 0,
                $"only the sheet {Spelling.Quote(sheets[0].Name)} is read, and not {Spelling.Quote(sheets[1].Name)}",
                "Put all the links on one sheet"
            );
        }

        return sheets[0].Csv;
    }

    /// <summary>Parses a network in any supported format into the document tree of a network file.</summary>
    /// <param name="text">The content of the file.</param>
    /// <param name="problems">Receives the errors and warnings. Its source is the file's name.</param>
    /// <param name="columns">The headings that the user has named for a link table, or an empty list.</param>
    public static (DocValue Document, bool IsThirdPartyFormat) Read(
        string text,
        ProblemCollector problems,
        IReadOnlyList<string> columns
    )
    {
        var graph = ReadGraphOrTable(text, problems, columns);
        if (graph is null)
        {
            var document = DocumentParser.Parse(text, problems);
            graph = NetBoxReader.Read(document, problems)
                ?? ContainerlabReader.Read(document, problems)
                ?? NodeLinkJsonReader.Read(document, problems);
            if (graph is null)
            {
                return (document, IsThirdPartyFormat: false);
            }
        }

        return (ImportedGraphConverter.ToDocument(graph, problems), IsThirdPartyFormat: true);
    }

    /// <summary>Returns the graph, or null if the text is to be parsed as JSON or YAML.</summary>
    private static ImportedGraph? ReadGraphOrTable(
        string text,
        ProblemCollector problems,
        IReadOnlyList<string> columns
    )
    {
        var content = text.AsSpan().TrimStart();
        var start = content[..Math.Min(content.Length, MaxDetectionLength)];
        UnsupportedFormats.RejectText(start, problems);
        if (start is ['<', ..])
        {
            var root = XmlInput.Load(text, problems);
            return SndLibReader.Read(root, problems) ?? GraphMlReader.Read(root, problems);
        }

        var extension = Path.GetExtension(problems.Source).ToLowerInvariant();
        if (extension is ".dot" or ".gv" || DotStartRegex().IsMatch(start))
        {
            return DotReader.Read(text, problems);
        }

        var startsLikeJson = start is ['{' or '[', ..];
        if (extension == ".gml" || (!startsLikeJson && GmlStartRegex().IsMatch(start)))
        {
            return GmlReader.Read(text, problems);
        }

        if (startsLikeJson || extension is ".yaml" or ".yml" or ".json" || YamlTopLevelKeyRegex().IsMatch(start))
        {
            return null;
        }

        if (columns.Count == 0 && CsvTable.Find(text, problems, NetBoxReader.IsHeader) is { } netBoxTable)
        {
            return NetBoxReader.Read(netBoxTable, problems);
        }

        var linkTableReader = new LinkTableReader(columns);
        if (CsvTable.Find(text, problems, linkTableReader.IsHeader) is { } linkTable)
        {
            return linkTableReader.Read(linkTable, problems);
        }

        if (extension is ".csv" or ".tsv" || columns.Count > 0)
        {
            throw CreateNoHeaderError(problems, columns);
        }

        return null;
    }

    private static InputException CreateNoHeaderError(ProblemCollector problems, IReadOnlyList<string> columns)
    {
        if (columns.Count > 0)
        {
            return problems.Fatal(
                line: 1,
                $"no header row has the columns {string.Join(" and ", columns.Select(Spelling.Quote))}",
                "Check --columns"
            );
        }

        return problems.Fatal(
            line: 1,
            "no header row is found that tells a link's two ends",
            "Head them as in 'from,to', or name them with --columns. From NetBox, "
                + "export all columns and not the current view"
        );
    }

    // DOT starts with "graph NAME {" or "digraph NAME {", after any comments. The name is optional.
    [GeneratedRegex(
        @"\A(?>\s+|#.*|//.*|/\*[\s\S]*?\*/)*(strict\s+)?(di)?graph\b(?>\s*)(""[^""]*""|[\w.-]+)?\s*\{",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DotStartRegex();

    // GML starts with "graph [", after any comments and simple keys such as Creator.
    [GeneratedRegex(@"\A(?>\s*(#.*|\w+[ \t]+(""[^""]*""|[0-9.]+))\n)*\s*graph\s*\[", RegexOptions.IgnoreCase)]
    private static partial Regex GmlStartRegex();

    [GeneratedRegex(@"^(links|nodes|topology):\s*(\[|#|$)", RegexOptions.Multiline)]
    private static partial Regex YamlTopLevelKeyRegex();
}
