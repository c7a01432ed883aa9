using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>
/// Lists every minimal separator for one path requirement: each minimal set of nodes and links (<i>elements</i>) whose
/// failure separates the sources from the targets.
/// </summary>
/// <remarks>
/// It gives the same sets as trying every division of the nodes in two, as Kniazieva and Lysenko do, but visits only
/// minimal ones. It grows the sources' side by backtracking. The border of that side is a separator, and each element
/// on the border is either fixed in the separator or moved inside.
/// </remarks>
/// <param name="problem">Says which elements can fail and which are out of service.</param>
/// <param name="requirement">The sources and targets to separate.</param>
/// <param name="shouldStop">Is asked before each branch whether to give up.</param>
/// <param name="onSeparator">Receives each separator.</param>
internal sealed class SeparatorEnumerator(
    PairProblem problem,
    PathRequirement requirement,
    Func<bool> shouldStop,
    Action<List<int>> onSeparator
)
{
    private readonly Network _network = problem.Network;
    private readonly bool[] _canFail =
    [
        .. Enumerable.Range(0, problem.Network.ElementCount).Select(element => problem.GetFailureCauses(element).Any()),
    ];

    /// <summary>Where an element lies in relation to the sources' side.</summary>
    private enum Position : byte
    {
        Outside,

        /// <summary>The element is in the separator, and may still be moved inside.</summary>
        Border,

        /// <summary>The element is in every separator of the current branch.</summary>
        FixedBorder,
        Inside,
        OutOfService,
    }

    public void Run()
    {
        var positions = new Position[_network.ElementCount];
        for (var element = 0; element < positions.Length; element++)
        {
            positions[element] = problem.IsOutOfService(element) ? Position.OutOfService : Position.Outside;
        }

        foreach (var source in requirement.Sources)
        {
            if (!TryAddSource(positions, source))
            {
                return;
            }
        }

        ReportAndBranch(positions);
    }

    private void ReportAndBranch(Position[] positions)
    {
        if (!TryMinimizeBorder(positions))
        {
            return;
        }

        var separator = Enumerable
            .Range(0, positions.Length)
            .Where(element => positions[element] is Position.Border or Position.FixedBorder)
            .ToList();
        onSeparator(separator);
        foreach (var element in separator.Where(element => positions[element] == Position.Border))
        {
            if (shouldStop())
            {
                return;
            }

            var grown = (Position[])positions.Clone();
            if (TryMoveInside(grown, element))
            {
                ReportAndBranch(grown);
            }

            positions[element] = Position.FixedBorder;
        }
    }

    /// <summary>Puts a source on the border. Returns false if it reaches a target over perfect elements.</summary>
    private bool TryAddSource(Position[] positions, int source)
    {
        if (positions[source] != Position.Outside)
        {
            return true;
        }

        positions[source] = Position.Border;
        return _canFail[source] || TryMoveInside(positions, source);
    }

    /// <summary>
    /// Moves an element inside, along with the perfect elements that it leads to, and extends the border. Returns false
    /// if that would put a target inside.
    /// </summary>
    private bool TryMoveInside(Position[] positions, int first)
    {
        var pending = new Stack<int>([first]);
        while (pending.TryPop(out var element))
        {
            if (IsTarget(element))
            {
                return false;
            }

            positions[element] = Position.Inside;
            foreach (var next in GetAdjacentElements(element, requirement.IsBackward))
            {
                if (positions[next] != Position.Outside)
                {
                    continue;
                }

                positions[next] = Position.Border;
                if (!_canFail[next])
                {
                    pending.Push(next);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Moves inside every border element that leads to no target. Returns false if a fixed element is one of them,
    /// since the branch then holds no minimal separator.
    /// </summary>
    private bool TryMinimizeBorder(Position[] positions)
    {
        var leadsToTarget = FindElementsLeadingToTargets(positions);
        for (var element = 0; element < positions.Length; element++)
        {
            if (leadsToTarget[element])
            {
                continue;
            }

            if (positions[element] == Position.FixedBorder)
            {
                return false;
            }

            if (positions[element] == Position.Border)
            {
                positions[element] = Position.Inside;
            }
        }

        return true;
    }

    /// <summary>Marks the elements from which a target can be reached over outside elements alone.</summary>
    private bool[] FindElementsLeadingToTargets(Position[] positions)
    {
        var leadsToTarget = new bool[positions.Length];
        var pending = new Stack<int>(Enumerable.Range(0, _network.NodeCount).Where(IsTarget));
        while (pending.TryPop(out var element))
        {
            if (leadsToTarget[element])
            {
                continue;
            }

            leadsToTarget[element] = true;
            if (positions[element] == Position.Outside)
            {
                foreach (var previous in GetAdjacentElements(element, !requirement.IsBackward))
                {
                    pending.Push(previous);
                }
            }
        }

        return leadsToTarget;
    }

    private bool IsTarget(int element) => element < _network.NodeCount && requirement.IsTarget(element);

    /// <summary>Returns the links that a node leads to, or the nodes that a link leads to.</summary>
    private IEnumerable<int> GetAdjacentElements(int element, bool isBackward)
    {
        if (element < _network.NodeCount)
        {
            return _network.GetArcs(isBackward)[element].Select(arc => arc.Link);
        }

        if (_network.IsDirected(element))
        {
            return [isBackward ? _network.From(element) : _network.To(element)];
        }

        return [_network.From(element), _network.To(element)];
    }
}
