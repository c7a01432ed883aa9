namespace Netfloor.Discovery.Tables;

/// <summary>Searches for which an ambiguous answer must count as no answer.</summary>
internal static class SequenceExtensions
{
    /// <summary>Returns the only item of a sequence, or null if the sequence has none or several.</summary>
    public static T? UniqueOrNull<T>(this IEnumerable<T?> items)
        where T : class => items.Take(2).ToList() is [var only] ? only : null;
}
