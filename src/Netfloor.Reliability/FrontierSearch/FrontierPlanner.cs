namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Turns an order of a graph's vertices into the steps of a frontier search.</summary>
/// <remarks>
/// Each vertex in turn adds its edges to the vertices before it. A vertex or risk group is decided just before its
/// first use, and holds a slot in the search's state from then until its last use. Freed slots are reused, lowest
/// first, which keeps the states short.
/// </remarks>
internal sealed class FrontierPlanner
{
    private const int NoSlot = FrontierStep.NoSlot;

    private readonly ReducedGraph _graph;
    private readonly bool _isAmong;
    private readonly List<FrontierStep> _pendingSteps = [];
    private readonly int[] _slotByVertex;
    private readonly int[] _edgesLeftByVertex;
    private readonly Dictionary<int, int> _slotByGroup = [];
    private readonly Dictionary<int, int> _membersLeftByGroup;
    private readonly PriorityQueue<int, int> _freeSlots = new();
    private int _width;

    // The terminals of an `among` pair count as sources.
    private int _sourcesLeft;
    private int _targetsLeft;
    private bool _hasPairEndEntered;

    private FrontierPlanner(ReducedGraph graph)
    {
        _graph = graph;
        _isAmong = graph.Roles.Contains(VertexRole.Terminal);
        _slotByVertex = Array.ConvertAll(graph.Roles, _ => NoSlot);
        _edgesLeftByVertex = Array.ConvertAll(graph.IncidentEdges, edges => edges.Length);
        var allCauses = graph.VertexCauses.Concat(graph.Edges.Select(edge => edge.Causes));
        _membersLeftByGroup = allCauses
            .SelectMany(causes => causes.SharedGroups)
            .CountBy(group => group)
            .ToDictionary();
        _sourcesLeft = graph.Roles.Count(role => role is VertexRole.Source or VertexRole.Terminal);
        _targetsLeft = graph.Roles.Count(role => role == VertexRole.Target);
    }

    /// <summary>Yields the steps lazily, since a search often finishes long before the end of a large graph.</summary>
    public static IEnumerable<FrontierStep> EnumerateSteps(ReducedGraph graph, IEnumerable<int> vertexOrder)
    {
        var planner = new FrontierPlanner(graph);
        var isPlaced = new bool[graph.VertexCount];
        foreach (var vertex in vertexOrder)
        {
            isPlaced[vertex] = true;
            planner.AddEdgesToPlacedVertices(vertex, isPlaced);
            foreach (var step in planner._pendingSteps)
            {
                step.CompletesVertex = step == planner._pendingSteps[^1];
                yield return step;
            }

            planner._pendingSteps.Clear();
        }
    }

    private void AddEdgesToPlacedVertices(int vertex, bool[] isPlaced)
    {
        var edges = _graph
            .IncidentEdges[vertex]
            .Select(index => _graph.Edges[index])
            .Where(edge => isPlaced[edge.GetOtherEnd(vertex)]);

        // Edges that free a slot go first.
        foreach (var edge in edges.OrderBy(edge => _edgesLeftByVertex[edge.GetOtherEnd(vertex)]).ToList())
        {
            AddEdge(edge);
        }
    }

    private void AddEdge(Edge edge)
    {
        int[] ends = [edge.From, edge.To];
        foreach (var vertex in ends)
        {
            if (_slotByVertex[vertex] == NoSlot && !_graph.VertexCauses[vertex].IsPerfect)
            {
                AddVertexStep(vertex);
            }
        }

        var groupSlots = AddGroupSteps(edge.Causes.SharedGroups);
        SlotAssignment[] entering = [.. ends.Where(vertex => _slotByVertex[vertex] == NoSlot).Select(EnterFrontier)];
        var step = new FrontierStep
        {
            Term = edge.Causes.Term,
            GroupSlots = groupSlots,
            Slot = _slotByVertex[edge.From],
            OtherSlot = _slotByVertex[edge.To],
            IsDirected = edge.IsDirected,
            EnteringVertices = entering,
        };
        AddStep(step, endsOfEdge: ends, edge.Causes.SharedGroups);
    }

    private void AddVertexStep(int vertex)
    {
        var causes = _graph.VertexCauses[vertex];
        var groupSlots = AddGroupSteps(causes.SharedGroups);
        var (slot, label) = EnterFrontier(vertex);
        var step = new FrontierStep
        {
            Term = causes.Term,
            GroupSlots = groupSlots,
            Slot = slot,
            LabelIfWorking = label,
        };
        AddStep(step, endsOfEdge: [], causes.SharedGroups);
    }

    /// <summary>Adds a step for each group that has not been decided yet, and returns the slots of all.</summary>
    private int[] AddGroupSteps(int[] groups)
    {
        foreach (var group in groups)
        {
            if (_slotByGroup.ContainsKey(group))
            {
                continue;
            }

            _slotByGroup[group] = TakeSlot();
            var step = new FrontierStep
            {
                Term = group,
                GroupSlots = [],
                Slot = _slotByGroup[group],
                LabelIfWorking = SlotLabel.WorkingGroup,
            };
            AddStep(step, endsOfEdge: [], usedGroups: []);
        }

        return Array.ConvertAll(groups, group => _slotByGroup[group]);
    }

    private SlotAssignment EnterFrontier(int vertex)
    {
        var slot = TakeSlot();
        _slotByVertex[vertex] = slot;
        var role = _graph.Roles[vertex];
        _hasPairEndEntered |= role != VertexRole.Transit;
        switch (role)
        {
            case VertexRole.Source:
                _sourcesLeft--;
                return new SlotAssignment(slot, SlotLabel.Source);
            case VertexRole.Target:
                _targetsLeft--;
                return new SlotAssignment(slot, SlotLabel.Target);
            case VertexRole.Terminal:
                _sourcesLeft--;
                return new SlotAssignment(slot, SlotLabel.ForBlock(slot) | SlotLabel.TerminalFlag);
            default:
                return new SlotAssignment(slot, SlotLabel.ForBlock(slot));
        }
    }

    private int TakeSlot()
    {
        if (_freeSlots.TryDequeue(out var slot, out _))
        {
            return slot;
        }

        _width++;
        return _width - 1;
    }

    /// <summary>Completes a step with the frontier's present state, and frees the slots that it uses last.</summary>
    private void AddStep(FrontierStep step, int[] endsOfEdge, int[] usedGroups)
    {
        step.LeavingSlots = CountUsesAndFindLeavingSlots(endsOfEdge, usedGroups);
        step.Width = _width;
        step.IsAmong = _isAmong;
        step.HasAllSources = _sourcesLeft == 0;
        step.HasAllTargets = _targetsLeft == 0;
        step.AddsPairEnd = _hasPairEndEntered;
        _hasPairEndEntered = false;
        foreach (var slot in step.LeavingSlots)
        {
            _freeSlots.Enqueue(slot, slot);
        }

        _pendingSteps.Add(step);
    }

    private int[] CountUsesAndFindLeavingSlots(int[] endsOfEdge, int[] usedGroups)
    {
        var leavingSlots = new List<int>();
        foreach (var vertex in endsOfEdge)
        {
            _edgesLeftByVertex[vertex]--;
            if (_edgesLeftByVertex[vertex] == 0)
            {
                leavingSlots.Add(_slotByVertex[vertex]);
            }
        }

        foreach (var group in usedGroups)
        {
            _membersLeftByGroup[group]--;
            if (_membersLeftByGroup[group] == 0)
            {
                leavingSlots.Add(_slotByGroup[group]);
            }
        }

        return [.. leavingSlots];
    }
}
