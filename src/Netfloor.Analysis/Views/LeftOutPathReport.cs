using System.ComponentModel;
using Netfloor.Reliability.Routing;

namespace Netfloor.Analysis.Views;

/// <summary>A chain of links between a pair's ends that does not count, since routing would not use it.</summary>
/// <remarks>The commands and the API write it as JSON, so its property names must not change.</remarks>
internal sealed record LeftOutPathReport(
    [property: Description("The nodes along it.")] IReadOnlyList<string> Nodes,
    [property: Description("The rule that forbids it, or the evidence that is lacking.")] string Reason,
    [property: Description("How to vouch for it. Null if the routing protocol itself forbids it.")] string? Remedy
)
{
    /// <summary>Finds a few examples for a pair. It does no work if the network allows every path.</summary>
    public static List<LeftOutPathReport> Find(Network network, Pair pair) =>
        [.. RoutedPaths.FindLeftOut(network, pair).Select(FromPath)];

    /// <summary>Formats the path, the reason and any remedy as sentences that follow a pair's name.</summary>
    public string Describe()
    {
        var text = $"the path {string.Join(" > ", Nodes)} does not count: {Reason}.";
        return Remedy is null ? text : $"{text} {Remedy}.";
    }

    private static LeftOutPathReport FromPath(LeftOutPath path) => new(path.Nodes, path.Reason, path.Remedy);
}
