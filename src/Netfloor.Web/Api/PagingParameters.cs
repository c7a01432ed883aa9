using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;

namespace Netfloor.Web.Api;

// Text, so that a bad value gets a message of ours.
internal sealed record PagingParameters(
    [property: FromQuery(Name = "limit"), Description("From 1 to 10000. Default: 1000.")] string? Limit,
    [property: FromQuery(Name = "offset"), Description("How many to pass over. Default: 0.")] string? Offset
)
{
    public (int Offset, int Limit) Parse() =>
        (
            Syntax.WholeNumber(0, 1_000_000_000).Read("offset", Offset) ?? 0,
            Syntax.WholeNumber(1, 10_000).Read("limit", Limit) ?? 1000
        );

    public IEnumerable<T> SelectPage<T>(IEnumerable<T> all) => all.Skip(Parse().Offset).Take(Parse().Limit);

    public int? GetNextOffset(long total) => Parse().Offset + Parse().Limit is var next && next < total ? next : null;
}
