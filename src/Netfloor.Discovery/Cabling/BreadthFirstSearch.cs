namespace Netfloor.Discovery.Cabling;

/// <summary>Finds connected components of a graph that is given by a function.</summary>
internal static class BreadthFirstSearch
{
    /// <summary>Returns the unvisited items that can be reached from the starting items, in the order found.</summary>
    /// <param name="starts">The items to start from.</param>
    /// <param name="getAdjacent">Returns the items that are adjacent to an item.</param>
    /// <param name="visited">The items that earlier searches have returned. This search adds its own.</param>
    public static List<T> VisitFrom<T>(IEnumerable<T> starts, Func<T, IEnumerable<T>> getAdjacent, HashSet<T> visited)
    {
        // The result doubles as the queue: the items from "next" onwards have still to be expanded.
        var found = new List<T>();
        AddUnvisited(starts);
        for (var next = 0; next < found.Count; next++)
        {
            AddUnvisited(getAdjacent(found[next]));
        }

        return found;

        void AddUnvisited(IEnumerable<T> items)
        {
            foreach (var item in items)
            {
                if (visited.Add(item))
                {
                    found.Add(item);
                }
            }
        }
    }
}
