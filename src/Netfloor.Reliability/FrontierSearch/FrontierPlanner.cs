namespace Netfloor.Reliability.FrontierSearch;

/// <summary>What a slot of a state holds. Equal labels mean joined by working edges.</summary>
internal static class Label
{
    /// <summary>A failed vertex or group, or a free slot.</summary>
    public const int Dead = 0;

    public const int Source = 2;
    public const int Target = 4;
    public const int WorkingGroup = 6;

    /// <summary>The low bit: the block holds a terminal of an <c>among</c> pair.</summary>
    public const int Marked = 1;

    /// <summary>Any other block is named after its lowest slot, so that equal states have equal bytes.</summary>
    public static int Of(int slot) => (slot + 4) << 1;
}

/// <summary>One decision of a sweep: on an edge between two slots, or on the vertex or group that takes a slot.</summary>
internal sealed class FrontierStep
{
    public required int Term { get; init; }

    /// <summary>The slots of the groups that must all work.</summary>
    public required int[] Guards { get; init; }

    public required int A { get; init; }

    /// <summary>The other end of an edge, or -1.</summary>
    public int B { get; init; } = -1;

    public bool Directed { get; init; }

    /// <summary>What a vertex or group puts in its slot if it works.</summary>
    public int Label { get; init; }

    /// <summary>Vertices that cannot fail, and so take their slots before the edge with no step of their own.</summary>
    public (int Slot, int Label)[] Entering { get; init; } = [];

    /// <summary>Slots that are given up afterwards.</summary>
    public int[] Leaving { get; set; } = [];

    /// <summary>Slots in use so far lie under this.</summary>
    public int Width { get; set; }

    public bool IsAmong { get; set; }

    /// <summary>Whether all the sources, or all the terminals, have entered by now.</summary>
    public bool HasAllSources { get; set; }

    public bool HasAllTargets { get; set; }

    /// <summary>An end enters here, so the pair may be cut although nothing leaves.</summary>
    public bool BringsEnd { get; set; }

    /// <summary>A vertex has all its edges to earlier ones. States that only waited for those have merged again, so it is the time to prune.</summary>
    public bool CompletesVertex { get; set; }
}

/// <summary>Turns an order of vertices into steps, and gives each vertex and group a slot from its first use to its last.</summary>
internal sealed class FrontierPlanner
{
    private readonly ReducedGraph _graph;
    private readonly List<FrontierStep> _steps = [];
    private readonly int[] _slots;
    private readonly int[] _edgesLeft;
    private readonly Dictionary<int, int> _groupSlots = [];
    private readonly Dictionary<int, int> _membersLeft;
    private readonly PriorityQueue<int, int> _free = new();
    private readonly bool _isAmong;
    private int _width;
    private int _sourcesLeft;
    private int _targetsLeft;
    private bool _hasNewEnd;

    private FrontierPlanner(ReducedGraph graph)
    {
        (_graph, _isAmong) = (graph, graph.Roles.Contains(VertexRole.Terminal));
        _slots = Array.ConvertAll(graph.Roles, _ => -1);
        _edgesLeft = Array.ConvertAll(graph.Incident, edges => edges.Length);
        _membersLeft = graph
            .Vertices.Concat(graph.Edges.Select(edge => edge.Part))
            .SelectMany(part => part.Guards)
            .CountBy(group => group)
            .ToDictionary();
        (_sourcesLeft, _targetsLeft) = (
            graph.Roles.Count(role => role is VertexRole.Source or VertexRole.Terminal),
            graph.Roles.Count(role => role == VertexRole.Target)
        );
    }

    /// <summary>Lazily, since many sweeps have decided everything long before the end of a large graph.</summary>
    public static IEnumerable<FrontierStep> Steps(ReducedGraph graph, IEnumerable<int> order)
    {
        var (plan, isPlaced) = (new FrontierPlanner(graph), new bool[graph.Count]);
        foreach (var vertex in order)
        {
            isPlaced[vertex] = true;

            // Edges that free a slot go first.
            var back = graph
                .Incident[vertex]
                .Select(edge => graph.Edges[edge])
                .Where(edge => isPlaced[edge.Other(vertex)])
                .OrderBy(edge => plan._edgesLeft[edge.Other(vertex)])
                .ToList();
            back.ForEach(plan.AddEdge);
            foreach (var step in plan._steps)
            {
                step.CompletesVertex = step == plan._steps[^1];
                yield return step;
            }

            plan._steps.Clear();
        }
    }

    private void AddEdge(Edge edge)
    {
        int[] fresh = [.. new[] { edge.A, edge.B }.Where(vertex => _slots[vertex] < 0)];
        foreach (var vertex in fresh.Where(vertex => !_graph.Vertices[vertex].IsPerfect))
        {
            var (part, guards) = (_graph.Vertices[vertex], Decide(_graph.Vertices[vertex].Guards));
            var (slot, label) = Enter(vertex);
            Add(
                new FrontierStep
                {
                    Term = part.Term,
                    Guards = guards,
                    A = slot,
                    Label = label,
                },
                part,
                []
            );
        }

        var edgeGuards = Decide(edge.Part.Guards);
        (int, int)[] entering = [.. fresh.Where(vertex => _slots[vertex] < 0).Select(Enter)];
        Add(
            new FrontierStep
            {
                Term = edge.Part.Term,
                Guards = edgeGuards,
                A = _slots[edge.A],
                B = _slots[edge.B],
                Directed = edge.Directed,
                Entering = entering,
            },
            edge.Part,
            [.. new[] { edge.A, edge.B }.Where(vertex => --_edgesLeft[vertex] == 0).Select(vertex => _slots[vertex])]
        );
    }

    private int[] Decide(int[] groups)
    {
        foreach (var group in groups.Where(group => !_groupSlots.ContainsKey(group)))
        {
            Add(
                new FrontierStep
                {
                    Term = group,
                    Guards = [],
                    A = _groupSlots[group] = TakeSlot(),
                    Label = Label.WorkingGroup,
                },
                new FailureCauses(group, []),
                []
            );
        }

        return Array.ConvertAll(groups, group => _groupSlots[group]);
    }

    private (int Slot, int Label) Enter(int vertex)
    {
        var (slot, role) = (_slots[vertex] = TakeSlot(), _graph.Roles[vertex]);
        _sourcesLeft -= role is VertexRole.Source or VertexRole.Terminal ? 1 : 0;
        _targetsLeft -= role == VertexRole.Target ? 1 : 0;
        _hasNewEnd |= role != VertexRole.Transit;
        return (
            slot,
            role switch
            {
                VertexRole.Source => Label.Source,
                VertexRole.Target => Label.Target,
                VertexRole.Terminal => Label.Of(slot) | Label.Marked,
                _ => Label.Of(slot),
            }
        );
    }

    private int TakeSlot() => _free.TryDequeue(out var slot, out _) ? slot : _width++;

    private void Add(FrontierStep step, FailureCauses part, int[] leaving)
    {
        step.Leaving =
            part.Guards.Length == 0
                ? leaving
                :
                [
                    .. leaving,
                    .. part.Guards.Where(group => --_membersLeft[group] == 0).Select(group => _groupSlots[group]),
                ];
        (step.Width, step.HasAllSources, step.HasAllTargets, step.BringsEnd) = (
            _width,
            _sourcesLeft == 0,
            _targetsLeft == 0,
            _hasNewEnd
        );
        (step.IsAmong, _hasNewEnd) = (_isAmong, false);
        Array.ForEach(step.Leaving, slot => _free.Enqueue(slot, slot));
        _steps.Add(step);
    }
}
