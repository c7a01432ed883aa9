using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Netfloor.Formats.Input;

/// <summary>One sheet of a workbook, as CSV whose line numbers equal the sheet's row numbers.</summary>
internal sealed record ExcelSheet(string Name, string Csv);

/// <summary>Converts the sheets of an .xlsx workbook to CSV, so that the CSV readers serve for both formats.</summary>
internal static class ExcelWorkbook
{
    private const int MaxCells = 20_000_000;
    private const int MaxZipEntries = 10_000;
    private const int BufferSize = 1 << 16;
    private const string UnpackedBytesLabel = "bytes once it is unpacked";

    public static bool HasZipSignature(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>Returns the sheets that are not hidden.</summary>
    public static List<ExcelSheet> ReadSheets(byte[] bytes, ProblemCollector problems)
    {
        try
        {
            CheckUnpackedSize(bytes, problems);
            return ReadVisibleSheets(bytes, problems);
        }
        catch (Exception exception) when (exception is not (InputException or OutOfMemoryException))
        {
            // ExcelDataReader has no single exception type for a damaged file.
            throw problems.Fatal(
                line: 0,
                "this is a zip archive, and no Excel workbook that can be read",
                "Unpack it, or save it again as .xlsx or CSV"
            );
        }
    }

    // The sizes that an archive declares may be false, so it is unpacked and the bytes are counted.
    private static void CheckUnpackedSize(byte[] bytes, ProblemCollector problems)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        InputLimits.Check(archive.Entries.Count, MaxZipEntries, "parts", problems);
        var buffer = new byte[BufferSize];
        var totalBytes = 0L;
        foreach (var entry in archive.Entries)
        {
            using var stream = entry.Open();
            int bytesRead;
            do
            {
                bytesRead = stream.Read(buffer);
                totalBytes += bytesRead;
                InputLimits.Check(totalBytes, InputLimits.MaxUnpackedBytes, UnpackedBytesLabel, problems);
            } while (bytesRead > 0);
        }
    }

    private static List<ExcelSheet> ReadVisibleSheets(byte[] bytes, ProblemCollector problems)
    {
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
        var sheets = new List<ExcelSheet>();
        var totalCells = 0L;
        var totalLength = 0L;
        do
        {
            totalCells += (long)reader.RowCount * reader.FieldCount;
            InputLimits.Check(totalCells, MaxCells, "cells", problems);
            if (reader.VisibleState is null or "visible")
            {
                var csv = ConvertToCsv(reader, totalLength, problems);
                totalLength += csv.Length;
                sheets.Add(new ExcelSheet(reader.Name, csv));
            }
        } while (reader.NextResult());

        return sheets;
    }

    private static string ConvertToCsv(IExcelDataReader sheet, long earlierSheetsLength, ProblemCollector problems)
    {
        // A duct or a site in a cell that is merged across several rows belongs to each of those rows.
        var mergedRangesByFirstRow = (sheet.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow)
            .ToLookup(range => range.FromRow);
        var mergedCellsByColumn = new Dictionary<int, (int LastRow, string Text)>();
        var csv = new StringBuilder();
        var row = 0;
        while (sheet.Read())
        {
            var cells = new string[sheet.FieldCount];
            for (var column = 0; column < cells.Length; column++)
            {
                var isMergedFromAbove =
                    mergedCellsByColumn.TryGetValue(column, out var merged) && merged.LastRow >= row;
                cells[column] = isMergedFromAbove ? merged.Text : GetCellText(sheet, column);
            }

            foreach (var range in mergedRangesByFirstRow[row])
            {
                if (range.FromColumn < cells.Length)
                {
                    mergedCellsByColumn[range.FromColumn] = (range.ToRow, cells[range.FromColumn]);
                }
            }

            csv.AppendJoin(',', cells.Select(QuoteCell)).Append('\n');
            InputLimits.Check(
                earlierSheetsLength + csv.Length,
                InputLimits.MaxUnpackedBytes,
                UnpackedBytesLabel,
                problems
            );
            row++;
        }

        return csv.ToString();
    }

    private static string QuoteCell(string cell) =>
        cell.Length == 0 ? "" : $"\"{cell.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"";

    private static string GetCellText(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            null => "",
            DateTime time => FormatDateTime(time, sheet.GetNumberFormatString(column)),
            TimeSpan duration => FormattableString.Invariant($"{Math.Round(duration.TotalSeconds)}s"),
            double ratio when IsPercentage(ratio, sheet.GetNumberFormatString(column)) => FormattableString.Invariant(
                $"{100 * (decimal)ratio}%"
            ),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    // The limit on the value keeps its conversion to decimal from overflowing.
    private static bool IsPercentage(double value, string? numberFormat) =>
        Math.Abs(value) < 1e6 && numberFormat?.Contains('%') == true;

    private static string FormatDateTime(DateTime time, string numberFormat)
    {
        var isDateOnly =
            time.TimeOfDay == TimeSpan.Zero && !numberFormat.Contains('h', StringComparison.OrdinalIgnoreCase);
        if (isDateOnly)
        {
            return time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        }

        // Formatting truncates, so adding half a second rounds to the nearest second.
        return time.AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
    }
}
