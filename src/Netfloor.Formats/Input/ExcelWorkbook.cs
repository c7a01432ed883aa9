using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Netfloor.Formats.Input;

/// <summary>Turns the sheets of an Excel workbook into CSV, so that one reader serves both. Lines are numbered as the rows are.</summary>
internal static class ExcelWorkbook
{
    private const int MostCells = 20_000_000;
    private const int MostParts = 10_000;

    public static bool HasZipSignature(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <returns>The sheets that are not hidden.</returns>
    public static List<(string Name, string Csv)> ReadSheets(byte[] bytes, ProblemCollector problems)
    {
        try
        {
            CheckSize(bytes, problems);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            var (sheets, cells, size) = (new List<(string, string)>(), 0L, 0L);
            do
            {
                InputLimits.Check(cells += (long)reader.RowCount * reader.FieldCount, MostCells, "cells", problems);
                if (reader.VisibleState is null or "visible")
                {
                    var csv = CsvOf(reader, InputLimits.MaxUnpackedBytes - size, problems);
                    size += csv.Length;
                    sheets.Add((reader.Name, csv));
                }
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            // The library has no exception of its own for a damaged file.
            throw problems.Fatal(
                0,
                "this is a zip archive, and no Excel workbook that can be read",
                "Unpack it, or save it again as .xlsx or CSV"
            );
        }
    }

    // The sizes that an archive states may be false, so it is unpacked and counted.
    private static void CheckSize(byte[] bytes, ProblemCollector problems)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var (block, total) = (new byte[1 << 16], 0L);
        InputLimits.Check(archive.Entries.Count, MostParts, "parts", problems);
        foreach (var entry in archive.Entries)
        {
            using var part = entry.Open();
            for (int count; (count = part.Read(block)) > 0; )
            {
                InputLimits.Check(total += count, InputLimits.MaxUnpackedBytes, "bytes once it is unpacked", problems);
            }
        }
    }

    private static string CsvOf(IExcelDataReader sheet, long room, ProblemCollector problems)
    {
        // A duct or a site that is written once across several rows belongs to each of them.
        var merged = (sheet.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow)
            .ToLookup(range => range.FromRow);
        var (csv, carried) = (new StringBuilder(), new Dictionary<int, (int ToRow, string Text)>());
        for (var row = 0; sheet.Read(); row++)
        {
            var cells = Enumerable
                .Range(0, sheet.FieldCount)
                .Select(column =>
                    carried.TryGetValue(column, out var above) && above.ToRow >= row
                        ? above.Text
                        : TextOf(sheet, column)
                )
                .ToList();
            foreach (var range in merged[row].Where(range => range.FromColumn < cells.Count))
            {
                carried[range.FromColumn] = (range.ToRow, cells[range.FromColumn]);
            }

            csv.AppendJoin(
                    ',',
                    cells.Select(cell =>
                        cell.Length == 0 ? "" : $"\"{cell.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\""
                    )
                )
                .Append('\n');
            InputLimits.Check(
                csv.Length > room ? long.MaxValue : 0,
                InputLimits.MaxUnpackedBytes,
                "bytes once it is unpacked",
                problems
            );
        }

        return csv.ToString();
    }

    private static string TextOf(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            null => "",
            DateTime time
                when time.TimeOfDay == default
                    && !sheet.GetNumberFormatString(column).Contains('h', StringComparison.OrdinalIgnoreCase) =>
                time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime time => time.AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            TimeSpan span => FormattableString.Invariant($"{Math.Round(span.TotalSeconds)}s"),
            double share when Math.Abs(share) < 1e6 && sheet.GetNumberFormatString(column)?.Contains('%') == true =>
                FormattableString.Invariant($"{100 * (decimal)share}%"),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };
}
