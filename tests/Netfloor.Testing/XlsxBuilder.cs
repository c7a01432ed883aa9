using System.IO.Compression;
using System.Xml.Linq;

namespace Netfloor.Testing;

/// <summary>Builds small Excel workbooks (.xlsx files), with only the parts that a reader needs.</summary>
internal static class XlsxBuilder
{
    private const string SpreadsheetNamespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string RelationshipNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string PackageNamespace = "http://schemas.openxmlformats.org/package/2006/relationships";

    // A cell's style is an index into this list. Excel's built-in format 22 is a date and time, and 10 is a percentage.
    private const string CellStyles =
        "<xf numFmtId='0'/><xf numFmtId='22' applyNumberFormat='1'/><xf numFmtId='10' applyNumberFormat='1'/>";
    private const int GeneralStyle = 0;
    private const int DateStyle = 1;
    private const int PercentStyle = 2;

    /// <param name="sheets">
    /// The cells by sheet, row and column. A DateTime becomes a date cell, a decimal becomes a percentage, and null
    /// leaves the cell out.
    /// </param>
    /// <param name="afterRows">XML to put after the rows of every sheet.</param>
    public static byte[] Build(object[][][] sheets, string afterRows = "")
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var sheetNumbers = Enumerable.Range(1, sheets.Length).ToList();
            AddPart(zip, "xl/workbook.xml", FormatWorkbook(sheetNumbers));
            AddPart(zip, "xl/_rels/workbook.xml.rels", FormatRelationships(sheetNumbers));
            AddPart(
                zip,
                "xl/styles.xml",
                $"<styleSheet xmlns='{SpreadsheetNamespace}'><cellXfs>{CellStyles}</cellXfs></styleSheet>"
            );
            foreach (var (number, rows) in sheetNumbers.Zip(sheets))
            {
                AddPart(zip, $"xl/worksheets/sheet{number}.xml", FormatSheet(rows, afterRows));
            }
        }

        return bytes.ToArray();
    }

    private static void AddPart(ZipArchive zip, string name, string xml)
    {
        using var writer = new StreamWriter(zip.CreateEntry(name).Open());
        writer.Write(xml);
    }

    private static string FormatWorkbook(List<int> sheetNumbers)
    {
        var sheets = sheetNumbers.Select(number => $"<sheet name='S{number}' sheetId='{number}' r:id='r{number}'/>");
        return $"<workbook xmlns='{SpreadsheetNamespace}' xmlns:r='{RelationshipNamespace}'>"
            + $"<sheets>{string.Concat(sheets)}</sheets></workbook>";
    }

    private static string FormatRelationships(List<int> sheetNumbers)
    {
        var relationships = sheetNumbers.Select(number =>
            $"<Relationship Id='r{number}' Type='{RelationshipNamespace}/worksheet' "
            + $"Target='worksheets/sheet{number}.xml'/>"
        );
        return $"<Relationships xmlns='{PackageNamespace}'>{string.Concat(relationships)}</Relationships>";
    }

    private static string FormatSheet(object[][] rows, string afterRows)
    {
        var rowsXml = string.Concat(rows.Select((cells, index) => FormatRow(index + 1, cells)));
        return $"<worksheet xmlns='{SpreadsheetNamespace}'><sheetData>{rowsXml}</sheetData>{afterRows}</worksheet>";
    }

    private static string FormatRow(int rowNumber, object[] cells)
    {
        var cellsXml = cells.Select((value, column) => FormatCell($"{(char)('A' + column)}{rowNumber}", value));
        return $"<row r='{rowNumber}'>{string.Concat(cellsXml)}</row>";
    }

    private static string FormatCell(string reference, object value) =>
        value switch
        {
            null => "",
            string text => $"<c r='{reference}' t='inlineStr'><is><t>{new XText(text)}</t></is></c>",
            DateTime time => $"<c r='{reference}' s='{DateStyle}'><v>{time.ToOADate()}</v></c>",
            decimal share => $"<c r='{reference}' s='{PercentStyle}'><v>{share}</v></c>",
            _ => $"<c r='{reference}' s='{GeneralStyle}'><v>{value}</v></c>",
        };
}
