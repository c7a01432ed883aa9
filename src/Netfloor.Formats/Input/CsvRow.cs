using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>One row of a <see cref="CsvTable"/>.</summary>
/// <param name="Line">The line of the file on which the row starts, counted from 1.</param>
/// <param name="Cells">The trimmed text of each cell.</param>
internal readonly partial record struct CsvRow(int Line, string[] Cells)
{
    /// <summary>
    /// Gets whether the first filled cell starts with a word such as "Total". A real name may start that way too, so
    /// callers need further evidence.
    /// </summary>
    public bool LooksLikeTotal => TotalLabelRegex().IsMatch(Array.Find(Cells, cell => cell.Length > 0) ?? "");

    /// <summary>Gets whether the row holds only units or formats, as the row under a header may.</summary>
    public bool LooksLikeUnits => Array.TrueForAll(Cells, cell => CsvTable.IsBlank(cell) || UnitRegex().IsMatch(cell));

    /// <summary>Gets a cell, or an empty string if the column is -1 or the row is too short.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    [GeneratedRegex(@"^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|average|mean|count)\b", RegexOptions.IgnoreCase)]
    private static partial Regex TotalLabelRegex();

    [GeneratedRegex(
        @"^[(\[]?(%|\p{Sc}|#|percent|ratio|km|m|mi|miles|ft|ms|s|sec|seconds|min|minutes|h|hrs?|hours|d|days|y|years"
            + @"|eur|usd|gbp|[mg]bi?t?(ps|/s)|db|utc|text|name|date|time|yes/no|true/false"
            + @"|[dmy]{2,4}[-./][dmyhs:./ T-]+)[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnitRegex();
}
