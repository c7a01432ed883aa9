using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// Computes a pair's exact unavailability, minimal cuts and minimal paths by enumerating every state of the components.
/// Tests use it as an oracle, so it shares no code with the solvers.
/// </summary>
/// <remarks>
/// A state is a bit mask over the fallible components, those whose unavailability is strictly between 0 and 1. A set
/// bit means that the component has failed.
/// </remarks>
internal sealed class BruteForce
{
    private readonly Network _network;
    private readonly Pair _pair;
    private readonly Dictionary<ComponentId, double> _unavailabilities;
    private readonly ComponentId[] _fallible;
    private readonly bool[] _isConnectedByState;

    public BruteForce(Figures figures, Pair pair)
    {
        _network = figures.Network;
        _pair = pair;
        _unavailabilities = _network.Components.ToDictionary(
            id => id,
            id => IsExcludedEndpoint(id) ? 0 : figures[id].Unavailability
        );
        _fallible = [.. _network.Components.Where(id => _unavailabilities[id] is > 0 and < 1)];
        _isConnectedByState = [.. States.Select(state => IsConnected(GetFailedComponents(state)))];
    }

    public double Unavailability =>
        States.Where(state => !_isConnectedByState[state]).Sum(state => GetProbability(state));

    /// <summary>The minimal cuts, sorted, each in the form that <see cref="FormatSet"/> gives.</summary>
    public IEnumerable<string> Cuts =>
        States.Where(IsMinimalCut).Select(state => FormatSet(GetComponents(state))).Order();

    /// <summary>The minimal paths, sorted, each in the form that <see cref="FormatSet"/> gives.</summary>
    public IEnumerable<string> Paths =>
        States.Where(IsMinimalPath).Select(state => FormatSet(GetComponents(~state))).Order();

    private IEnumerable<int> States => Enumerable.Range(0, 1 << _fallible.Length);

    public static string FormatSet(IEnumerable<ComponentId> set) =>
        string.Join(' ', set.Select(id => id.ToString()).Order(StringComparer.Ordinal));

    /// <summary>
    /// Returns the probability that the pair is connected if the component works, and cut if it fails. This is zero for
    /// a component that is always up or always down.
    /// </summary>
    public double BirnbaumImportance(ComponentId component)
    {
        var bit = _fallible.Contains(component) ? 1 << Array.IndexOf(_fallible, component) : 0;
        return States
            .Where(state => _isConnectedByState[state] && !_isConnectedByState[state | bit])
            .Sum(state => GetProbability(state, ignoredBit: bit));
    }

    private bool IsExcludedEndpoint(ComponentId id) =>
        _pair.ExcludeEndpoints && id.Kind == ComponentKind.Node && _pair.Ends.Contains(id.Name);

    /// <summary>Tells whether the pair is cut, and repairing any one failed component would connect it.</summary>
    private bool IsMinimalCut(int state) =>
        !_isConnectedByState[state] && GetSetBits(state).All(bit => _isConnectedByState[state & ~bit]);

    /// <summary>Tells whether the pair is connected, and the failure of any one more component would cut it.</summary>
    private bool IsMinimalPath(int state) =>
        _isConnectedByState[state] && GetSetBits(~state).All(bit => !_isConnectedByState[state | bit]);

    private IEnumerable<int> GetSetBits(int mask) =>
        _fallible.Select((_, index) => 1 << index).Where(bit => (mask & bit) != 0);

    private IEnumerable<ComponentId> GetComponents(int mask) =>
        _fallible.Where((_, index) => (mask & (1 << index)) != 0);

    private HashSet<ComponentId> GetFailedComponents(int state) =>
        [.. GetComponents(state), .. _network.Components.Where(id => _unavailabilities[id] >= 1)];

    private double GetProbability(int state, int ignoredBit = 0)
    {
        var probability = 1.0;
        for (var index = 0; index < _fallible.Length; index++)
        {
            var bit = 1 << index;
            if (bit != ignoredBit)
            {
                var unavailability = _unavailabilities[_fallible[index]];
                probability *= (state & bit) != 0 ? unavailability : 1 - unavailability;
            }
        }

        return probability;
    }

    private bool IsConnected(HashSet<ComponentId> failed)
    {
        bool IsWorking(ComponentId id, IEnumerable<string> riskGroups) =>
            !failed.Contains(id) && !riskGroups.Select(ComponentId.Group).Any(failed.Contains);

        var workingNodes = _network
            .Nodes.Where(node => IsWorking(ComponentId.Node(node.Name), node.RiskGroups))
            .Select(node => node.Name)
            .ToHashSet();
        var arcs = new List<(string From, string To)>();
        foreach (var link in _network.Links)
        {
            var hasWorkingEnds = workingNodes.Contains(link.From) && workingNodes.Contains(link.To);
            if (hasWorkingEnds && IsWorking(ComponentId.Link(link.Name), link.RiskGroups))
            {
                arcs.Add((link.From, link.To));
                if (!link.Directed)
                {
                    arcs.Add((link.To, link.From));
                }
            }
        }

        if (_pair.Among.Count > 0)
        {
            return _pair.Among.All(terminal => FindReachable([terminal], workingNodes, arcs).IsSupersetOf(_pair.Among));
        }

        return FindReachable(_pair.From, workingNodes, arcs).Overlaps(_pair.To);
    }

    /// <summary>Finds the nodes that any working source reaches within the pair's hop limit.</summary>
    private HashSet<string> FindReachable(
        IEnumerable<string> sources,
        HashSet<string> workingNodes,
        List<(string From, string To)> arcs
    )
    {
        var reached = sources.Where(workingNodes.Contains).ToHashSet();
        var maxHops = _pair.MaxHops ?? int.MaxValue;
        for (var hops = 0; hops < maxHops; hops++)
        {
            var countBefore = reached.Count;
            var nextNodes = arcs.Where(arc => reached.Contains(arc.From)).Select(arc => arc.To).ToList();
            reached.UnionWith(nextNodes);
            if (reached.Count == countBefore)
            {
                break;
            }
        }

        return reached;
    }
}
