namespace Netfloor.Reliability;

/// <summary>Names the risk groups that stand for something that routers report, and not for a shared cause.</summary>
/// <remarks>
/// Such a <i>condition</i> has no members and no figure: it counts as perfect in the design view, and nothing is
/// estimated from its outages. While it is down, the paths or the pair that depend on it are down.
/// </remarks>
internal static class RoutingConditions
{
    private const string AdjacencyPrefix = "adjacency(";
    private const string ForwardingPrefix = "forwarding(";

    /// <summary>Names the condition that two routers have their adjacency through switches.</summary>
    /// <param name="firstEnd">One router's end, as <c>DEVICE:PORT</c>.</param>
    /// <param name="secondEnd">The other router's end.</param>
    public static string GetAdjacencyName(string firstEnd, string secondEnd) =>
        AdjacencyPrefix + JoinInOrder([firstEnd, secondEnd], "--") + ")";

    /// <summary>Names the condition that the forwarding tables lead between a pair's ends.</summary>
    /// <remarks>The name is made of the ends, so a pair keeps its outages when it is renamed or turned round.</remarks>
    public static string GetForwardingName(Pair pair)
    {
        var ends =
            pair.Among.Count > 0
                ? JoinInOrder(pair.Among, "+")
                : JoinInOrder([JoinInOrder(pair.From, "+"), JoinInOrder(pair.To, "+")], "--");
        return ForwardingPrefix + ends + ")";
    }

    public static bool IsCondition(ComponentId component) =>
        IsForwarding(component) || HasPrefix(component, AdjacencyPrefix);

    public static bool IsForwarding(ComponentId component) => HasPrefix(component, ForwardingPrefix);

    private static bool HasPrefix(ComponentId component, string prefix) =>
        component.Kind == ComponentKind.Group && component.Name.StartsWith(prefix, StringComparison.Ordinal);

    private static string JoinInOrder(IEnumerable<string> names, string separator) =>
        string.Join(separator, names.Distinct().Order(StringComparer.Ordinal));
}
