using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Api;

/// <summary>Resolves the names of views, pairs and components that API requests contain.</summary>
internal static class RequestParsing
{
    private static readonly Syntax<View> ViewSyntax = Syntax.OneOf(("design", View.Design), ("live", View.Live));

    /// <summary>Parses the <c>view</c> parameter, and returns null if it was not given.</summary>
    public static View? ParseView(string? view) => ViewSyntax.Read("view", view);

    /// <summary>Returns the named pairs, or all pairs if no name is given. An unknown name gives status 404.</summary>
    public static List<PairReport> SelectPairs(Report report, IReadOnlyCollection<string> names)
    {
        var knownNames = report.Pairs.Select(pair => pair.Pair.Name);
        var unknownName = names.Except(knownNames).FirstOrDefault();
        if (unknownName is not null)
        {
            var suggestion = Spelling.Suggest(unknownName, knownNames, "see /api/v1/pairs");
            throw new ApiException(
                StatusCodes.Status404NotFound,
                $"There is no pair {Spelling.Quote(unknownName)}. {suggestion}."
            );
        }

        return [.. report.Pairs.Where(pair => names.Count == 0 || names.Contains(pair.Pair.Name))];
    }

    /// <summary>Finds a component by name. An unknown name gives status 404, and an ambiguous one 400.</summary>
    public static ComponentId FindComponent(
        IReadOnlyCollection<ComponentId> components,
        string name,
        string parameterName
    )
    {
        var resolver = new ComponentNameResolver(components);
        try
        {
            return resolver.Resolve(name, parameterName);
        }
        catch (InputException exception) when (resolver.FindMatches(name).Count == 0)
        {
            throw new ApiException(StatusCodes.Status404NotFound, exception.Message);
        }
    }
}
