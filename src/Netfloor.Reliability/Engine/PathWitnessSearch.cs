using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Decides whether a pair has a permitted path. That path is the witness, and a cut needs none.</summary>
internal sealed class PathWitnessSearch(ResolvedPair pair) : IWitnessSearch
{
    private readonly PathFinder _pathFinder = new(pair);

    public long Work => _pathFinder.Work;

    public IEnumerable<int> FindComponentsToLeaveOut()
    {
        var isWithinHopLimit = HopDistances.CreateHopLimitFilter(pair);
        var links = Enumerable.Range(pair.Network.NodeCount, pair.Network.Links.Count);
        return links.Where(link => !isWithinHopLimit(link)).Concat(pair.Condition.UnusableLinks);
    }

    public (bool IsUp, List<int> Witness) Evaluate(double[] costs) =>
        _pathFinder.FindCheapestPath(costs) is { } path ? (true, path) : (false, []);
}
