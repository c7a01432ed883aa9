namespace Netfloor.History.Evaluation;

/// <summary>The time between two polls, in which a change must have happened.</summary>
/// <param name="Since">The time of the last poll before the change.</param>
/// <param name="At">The time of the poll that found the change.</param>
internal readonly record struct ChangeWindow(DateTimeOffset Since, DateTimeOffset At);
