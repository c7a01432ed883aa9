using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;

namespace Netfloor.Web.Api;

/// <summary>The query parameters that select a page of a list.</summary>
/// <remarks>They are bound as text, so that a bad number gets a helpful message instead of the framework's.</remarks>
internal sealed record PagingParameters(
    [property: FromQuery(Name = "limit"), Description("From 1 to 10000. Default: 1000.")] string? Limit,
    [property: FromQuery(Name = "offset"), Description("How many to pass over. Default: 0.")] string? Offset
)
{
    private const int DefaultLimit = 1000;
    private const int MaxLimit = 10_000;
    private const int MaxOffset = 1_000_000_000;

    public PageRange Parse() =>
        new(
            Offset: Syntax.WholeNumber(0, MaxOffset).Read("offset", Offset) ?? 0,
            Limit: Syntax.WholeNumber(1, MaxLimit).Read("limit", Limit) ?? DefaultLimit
        );
}

/// <summary>A page of a list: how many items to skip, and the most to return.</summary>
internal readonly record struct PageRange(int Offset, int Limit)
{
    public IEnumerable<T> Slice<T>(IEnumerable<T> items) => items.Skip(Offset).Take(Limit);

    /// <summary>Returns the offset of the next page, or null if this page is the last.</summary>
    public int? GetNextOffset(long total)
    {
        var nextOffset = Offset + Limit;
        return nextOffset < total ? nextOffset : null;
    }
}
