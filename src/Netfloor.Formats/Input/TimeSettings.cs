namespace Netfloor.Formats.Input;

/// <summary>The order of day and month in a date such as 01/02/2026.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>The user's options for reading times that are ambiguous as they are written.</summary>
/// <param name="Zone">The time zone for times that name none.</param>
/// <param name="Order">The order of day and month in dates such as 01/02/2026.</param>
/// <param name="RequiresZone">
/// Whether a time without any zone is an error. It is set when the times will be stored beside polled ones, because
/// with a wrong zone the two would not line up. If it is false, UTC is assumed, with a warning.
/// </param>
internal sealed record TimeSettings(TimeZoneInfo? Zone = null, DateOrder? Order = null, bool RequiresZone = false);
