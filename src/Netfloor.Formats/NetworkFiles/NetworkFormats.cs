using System.Text;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Tells a network's format by its content, and turns any other format into our own, so that one reader checks them all.</summary>
internal static partial class NetworkFormats
{
    private const int StartLength = 100_000;

    /// <summary>A file's text. For a workbook that is its first sheet of links, as CSV.</summary>
    public static string ReadText(ProblemCollector problems, Encoding? encoding, IReadOnlyList<string> columns)
    {
        var bytes = TextFile.ReadBytes(problems);
        if (!ExcelWorkbook.HasZipSignature(bytes))
        {
            return TextFile.Decode(bytes, problems, encoding);
        }

        var sheets = ExcelWorkbook
            .ReadSheets(bytes, problems)
            .FindAll(sheet =>
                CsvTable.Find(sheet.Csv, problems, table =>
                    NetBoxReader.IsHeader(table) || new LinkTableReader(columns).IsHeader(table)
                )
                    is not null
            );
        if (sheets is [var first, var second, ..])
        {
            // Another sheet is as likely a plan or an old copy as more links.
            problems.AddWarning(
                0,
                $"only the sheet {Spelling.Quote(first.Name)} is read, and not {Spelling.Quote(second.Name)}",
                "Put all the links on one sheet"
            );
        }

        return sheets.Count > 0 ? sheets[0].Csv : throw NoHeader(problems, columns);
    }

    /// <param name="text">In any format.</param>
    /// <param name="problems">Names the file.</param>
    /// <param name="columns">For a link list: the headings of its ends, if the user has named them.</param>
    public static (DocValue Document, bool IsForeign) Read(
        string text,
        ProblemCollector problems,
        IReadOnlyList<string> columns
    )
    {
        var start = text.AsSpan().TrimStart();
        var (extension, list) = (Path.GetExtension(problems.Source).ToLowerInvariant(), new LinkTableReader(columns));
        var graph =
            start is ['<', ..] && XmlInput.Load(text, problems) is var root
                ? SndLibReader.Read(root, problems) ?? GraphMlReader.Read(root, problems)
            : extension == ".gml"
            || (start is not ['{' or '[', ..] && GmlStart().IsMatch(start[..Math.Min(start.Length, StartLength)]))
                ? GmlReader.Read(text, problems)
            : start is ['{' or '[', ..]
            || extension is ".yaml" or ".yml" or ".json"
            || YamlStart().IsMatch(start[..Math.Min(start.Length, StartLength)])
                ? null
            : columns.Count == 0 && CsvTable.Find(text, problems, NetBoxReader.IsHeader) is { } cables
                ? NetBoxReader.Read(cables, problems)
            : CsvTable.Find(text, problems, list.IsHeader) is { } links ? list.Read(links, problems)
            : extension is ".csv" or ".tsv" || columns.Count > 0 ? throw NoHeader(problems, columns)
            : null;
        var document = graph is null ? DocumentParser.Parse(text, problems) : null;
        graph ??= NetBoxReader.Read(document!, problems)
            ?? ContainerlabReader.Read(document!, problems)
            ?? NodeLinkJsonReader.Read(document!, problems);
        return (graph?.ToDocument(problems) ?? document!, graph is not null);
    }

    private static InputException NoHeader(ProblemCollector problems, IReadOnlyList<string> columns) =>
        columns.Count > 0
            ? problems.Fatal(
                1,
                $"no header row has the columns {string.Join(" and ", columns.Select(Spelling.Quote))}",
                "Check --columns"
            )
            : problems.Fatal(
                1,
                "no header row is found that tells a link's two ends",
                "Head them as in 'from,to', or name them with --columns. From NetBox, export all columns and not the current view"
            );

    [GeneratedRegex(@"\A(?>\s*(#.*|\w+[ \t]+(""[^""]*""|[0-9.]+))\n)*\s*graph\s*\[", RegexOptions.IgnoreCase)]
    private static partial Regex GmlStart();

    [GeneratedRegex(@"^(links|nodes|topology):\s*(\[|#|$)", RegexOptions.Multiline)]
    private static partial Regex YamlStart();
}
