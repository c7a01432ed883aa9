using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Tells a network's format by its content, and turns any other format into our own, so that one reader checks them all.</summary>
internal static partial class NetworkFormats
{
    public static (DocValue Document, bool IsForeign) Read(string text, Problems problems)
    {
        var start = text.AsSpan().TrimStart();
        var extension = Path.GetExtension(problems.Source).ToLowerInvariant();
        var graph =
            start is ['<', ..] ? GraphMl.Read(text, problems)
            : extension == ".gml" || GmlStart().IsMatch(text) ? Gml.Read(text, problems)
            : start is ['{' or '[', ..] || extension is ".yaml" or ".yml" or ".json" ? null
            : CsvTable.Find(text, problems, NetBox.IsHeader) is { } cables ? NetBox.Read(cables, problems)
            : CsvTable.Find(text, problems, LinkList.IsHeader) is { } links ? LinkList.Read(links, problems)
            : extension is ".csv" or ".tsv"
                ? throw problems.Fatal(
                    1,
                    "no header row is found",
                    "Name the columns, as in 'from,to,availability'. From NetBox, export all columns and not the current view"
                )
            : null;
        var document = graph is null ? Document.Parse(text, problems) : null;
        graph ??= NetBox.Read(document!, problems) ?? NodeLinkJson.Read(document!, problems);
        return (graph?.ToDocument(problems) ?? document!, graph is not null);
    }

    [GeneratedRegex(@"\A(\s*(#.*|\w+ +(""[^""]*""|[0-9.]+))\n)*\s*graph\s*\[", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex GmlStart();
}
