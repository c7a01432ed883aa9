using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Lists every minimal set of components that keeps a pair up.</summary>
internal sealed class MinimalPathEnumerator
{
    private readonly PairProblem _problem;
    private readonly PathRequirement _demand;
    private readonly SetFamilyBuilder _found;
    private readonly Arc[][] _arcs;
    private readonly bool[] _blocked;
    private readonly List<int> _route = [];

    private MinimalPathEnumerator(PairProblem problem, PathRequirement demand, SetFamilyBuilder found)
    {
        (_problem, _demand, _found) = (problem, demand, found);
        _arcs = problem.Network.GetArcs(demand.IsBackward);
        _blocked = [.. Enumerable.Range(0, problem.Network.ElementCount).Select(problem.IsOutOfService)];
    }

    public static SetFamily Enumerate(PairProblem problem, int mostSets, CancellationToken budget)
    {
        if (problem.Pair.IsAmong)
        {
            return MinimalTransversals.Of(
                MinimalCutEnumerator.Enumerate(problem, mostSets, budget),
                problem.Pair.ComponentCount,
                mostSets,
                budget
            );
        }

        var routes = Routes(problem, problem.Pair.GetRequirements().Single(), mostSets, budget);

        // Distinct routes are minimal by themselves when each link on them has a failure of its own.
        var links = Enumerable.Range(problem.Network.NodeCount, problem.Network.Links.Count);
        if (!routes.IsComplete || links.All(link => problem.Unavailabilities[link] > 0))
        {
            return routes.IsComplete ? routes : SetFamily.Unfinished;
        }

        var minimal = new SetFamilyBuilder(mostSets, budget);
        foreach (var route in routes.Sets.TakeWhile(_ => !minimal.MustStop()).Where(route => IsMinimal(problem, route)))
        {
            minimal.Add(route);
        }

        return minimal.Build();
    }

    /// <summary>The components on each simple route that meets a demand. One set may contain another.</summary>
    public static SetFamily Routes(PairProblem problem, PathRequirement demand, int mostSets, CancellationToken budget)
    {
        var found = new SetFamilyBuilder(mostSets, budget);
        var search = new MinimalPathEnumerator(problem, demand, found);
        var sources = Array.FindAll(demand.Sources, source => !search._blocked[source]);

        // A route through a second source contains the route that starts there.
        Array.ForEach(sources, source => search._blocked[source] = true);
        foreach (var source in sources)
        {
            search.Visit(source, problem.Pair.MaxHops ?? int.MaxValue);
        }

        return found.Build();
    }

    /// <summary>Drops components from a path until none can be spared.</summary>
    public static int[] MinimizePath(PairProblem problem, IEnumerable<int> path)
    {
        var failed = Array.ConvertAll(problem.Unavailabilities, q => q > 0);
        int[] members = [.. path.Order()];
        Array.ForEach(members, component => failed[component] = false);
        foreach (var component in members)
        {
            failed[component] = true;
            failed[component] = problem.PathFinder.IsUp(failed);
        }

        return Array.FindAll(members, component => !failed[component]);
    }

    private static bool IsMinimal(PairProblem problem, int[] path) => MinimizePath(problem, path).Length == path.Length;

    private void Visit(int node, int hopsLeft)
    {
        _route.Add(node);
        if (_demand.IsTarget(node))
        {
            _found.Add(_route.SelectMany(_problem.GetFailureCauses));
        }
        else if (hopsLeft > 0)
        {
            var ways = Array.FindAll(_arcs[node], arc => !_blocked[arc.Link] && !_blocked[arc.Node]);
            foreach (var (link, next) in ways)
            {
                if (_found.MustStop())
                {
                    break;
                }

                _blocked[next] = true;
                if (ways.Length == 1 || LeadsToTarget(next, hopsLeft - 1))
                {
                    _route.Add(link);
                    Visit(next, hopsLeft - 1);
                    _route.RemoveAt(_route.Count - 1);
                }

                _blocked[next] = false;
            }
        }

        _route.RemoveAt(_route.Count - 1);
    }

    // Without this look ahead, the search can spend an exponential time in a dead end.
    private bool LeadsToTarget(int start, int hopsLeft)
    {
        var seen = (bool[])_blocked.Clone();
        var queue = new Queue<(int Node, int HopsLeft)>([(start, hopsLeft)]);
        while (queue.TryDequeue(out var at))
        {
            if (_demand.IsTarget(at.Node))
            {
                return true;
            }

            foreach (var (link, next) in at.HopsLeft > 0 ? _arcs[at.Node] : [])
            {
                if (!seen[link] && !seen[next])
                {
                    seen[next] = true;
                    queue.Enqueue((next, at.HopsLeft - 1));
                }
            }
        }

        return false;
    }
}
