using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>The oracle: tries every state of the components, and shares no code with the solvers.</summary>
internal sealed class BruteForce
{
    private readonly Network _network;
    private readonly Pair _pair;
    private readonly Dictionary<ComponentId, double> _down;
    private readonly ComponentId[] _fallible;
    private readonly bool[] _isUp;

    public BruteForce(Figures figures, Pair pair)
    {
        (_network, _pair) = (figures.Network, pair);
        _down = _network.Components.ToDictionary(id => id, id => IsExcluded(id) ? 0 : figures[id].Unavailability);
        _fallible = [.. _network.Components.Where(id => _down[id] is > 0 and < 1)];
        _isUp = [.. States.Select(state => IsUp(Failed(state)))];
    }

    public double Unavailability => States.Where(state => !_isUp[state]).Sum(state => Probability(state));

    public IEnumerable<string> Cuts =>
        States.Where(state => !_isUp[state] && Bits(state).All(bit => _isUp[state & ~bit])).Select(FormatSet).Order();

    public IEnumerable<string> Paths =>
        States
            .Where(state => _isUp[state] && Bits(~state).All(bit => !_isUp[state | bit]))
            .Select(state => FormatSet(~state))
            .Order();

    private IEnumerable<int> States => Enumerable.Range(0, 1 << _fallible.Length);

    public static string FormatSet(IEnumerable<ComponentId> set) =>
        string.Join(' ', set.Select(id => id.ToString()).Order(StringComparer.Ordinal));

    /// <summary>The probability that the component decides the pair. Zero for one that cannot change.</summary>
    public double BirnbaumImportance(ComponentId component)
    {
        var bit = _fallible.Contains(component) ? 1 << Array.IndexOf(_fallible, component) : 0;
        return States
            .Where(state => _isUp[state] && !_isUp[state | bit])
            .Sum(state => Probability(state, ignored: bit));
    }

    private bool IsExcluded(ComponentId id) =>
        _pair.ExcludeEndpoints && id.Kind == ComponentKind.Node && _pair.Ends.Contains(id.Name);

    private IEnumerable<int> Bits(int state) => _fallible.Select((_, i) => 1 << i).Where(bit => (state & bit) != 0);

    private string FormatSet(int state) => FormatSet(_fallible.Where((_, i) => ((state >> i) & 1) == 1));

    private double Probability(int state, int ignored = 0) =>
        _fallible
            .Select(
                (id, i) =>
                    1 << i == ignored ? 1
                    : ((state >> i) & 1) == 1 ? _down[id]
                    : 1 - _down[id]
            )
            .Aggregate(1.0, (a, b) => a * b);

    private HashSet<ComponentId> Failed(int state) =>
        [.. _fallible.Where((_, i) => ((state >> i) & 1) == 1), .. _network.Components.Where(id => _down[id] >= 1)];

    private bool IsUp(HashSet<ComponentId> failed)
    {
        bool Works(ComponentId id, IEnumerable<string> groups) =>
            !failed.Contains(id) && !groups.Select(ComponentId.Group).Any(failed.Contains);
        var nodes = _network
            .Nodes.Where(node => Works(ComponentId.Node(node.Name), node.RiskGroups))
            .Select(node => node.Name)
            .ToHashSet();
        var arcs = _network
            .Links.Where(link =>
                Works(ComponentId.Link(link.Name), link.RiskGroups)
                && nodes.Contains(link.From)
                && nodes.Contains(link.To)
            )
            .SelectMany(link =>
                link.Directed ? [(link.From, link.To)] : new[] { (link.From, link.To), (From: link.To, To: link.From) }
            )
            .ToList();

        HashSet<string> Reach(IEnumerable<string> start)
        {
            var reached = start.Where(nodes.Contains).ToHashSet();
            for (var (hops, before) = (0, -1); hops < (_pair.MaxHops ?? int.MaxValue) && reached.Count > before; hops++)
            {
                before = reached.Count;
                reached.UnionWith(arcs.Where(arc => reached.Contains(arc.From)).Select(arc => arc.To).ToList());
            }

            return reached;
        }

        return _pair.Among.Count > 0
            ? _pair.Among.All(terminal => Reach([terminal]).IsSupersetOf(_pair.Among))
            : Reach(_pair.From).Overlaps(_pair.To);
    }
}
