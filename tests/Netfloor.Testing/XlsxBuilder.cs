using System.IO.Compression;
using System.Xml.Linq;

namespace Netfloor.Testing;

/// <summary>Makes small Excel workbooks. A DateTime becomes a real date cell, and a decimal a cell in percent.</summary>
internal static class XlsxBuilder
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Build(object[][][] sheets, string afterRows = "")
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string text)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(text);
            }

            string Each(Func<int, string> text) => string.Concat(Enumerable.Range(1, sheets.Length).Select(text));
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{Each(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>")}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{Each(n => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>")}</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='22' applyNumberFormat='1'/><xf numFmtId='10' applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            foreach (var (i, rows) in sheets.Index())
            {
                var cells = rows.Select(
                    (row, r) =>
                        $"<row r='{r + 1}'>{string.Concat(row.Select((cell, c) => Cell($"{(char)('A' + c)}{r + 1}", cell)))}</row>"
                );
                Add(
                    $"xl/worksheets/sheet{i + 1}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(cells)}</sheetData>{afterRows}</worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(string at, object value) =>
        value switch
        {
            null => "",
            string text => $"<c r='{at}' t='inlineStr'><is><t>{new XText(text)}</t></is></c>",
            DateTime time => $"<c r='{at}' s='1'><v>{time.ToOADate()}</v></c>",
            _ => $"<c r='{at}' s='{(value is decimal ? 2 : 0)}'><v>{value}</v></c>",
        };
}
