using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Lists every minimal set of elements that parts a demand's sources from its targets.</summary>
/// <remarks>
/// Gives the same sets as running through all binary codes of the nodes, but visits only minimal cuts. It grows the
/// sources' side one element at a time: each element on the border is either kept in the cut or drawn inside.
/// </remarks>
internal sealed class SeparatorEnumerator(
    PairProblem problem,
    PathRequirement demand,
    Func<bool> mustStop,
    Action<List<int>> found
)
{
    private readonly Network _network = problem.Network;
    private readonly bool[] _canFail =
    [
        .. Enumerable.Range(0, problem.Network.ElementCount).Select(element => problem.GetFailureCauses(element).Any()),
    ];

    private enum Side : byte
    {
        Beyond,
        Border,
        Kept,
        Inside,
        TakenOut,
    }

    public void Run()
    {
        Side[] sides =
        [
            .. Enumerable
                .Range(0, _network.ElementCount)
                .Select(e => problem.IsOutOfService(e) ? Side.TakenOut : Side.Beyond),
        ];
        if (demand.Sources.All(source => Reach(sides, source)))
        {
            Branch(sides);
        }
    }

    private void Branch(Side[] sides)
    {
        if (!DropNeedlessBorder(sides))
        {
            return;
        }

        var cut = Enumerable
            .Range(0, sides.Length)
            .Where(element => sides[element] is Side.Border or Side.Kept)
            .ToList();
        found(cut);
        foreach (var element in cut.Where(element => sides[element] == Side.Border))
        {
            if (mustStop())
            {
                return;
            }

            var grown = (Side[])sides.Clone();
            if (DrawInside(grown, element))
            {
                Branch(grown);
            }

            sides[element] = Side.Kept;
        }
    }

    private bool Reach(Side[] sides, int element)
    {
        if (sides[element] == Side.Beyond)
        {
            sides[element] = Side.Border;
            return _canFail[element] || DrawInside(sides, element);
        }

        return true;
    }

    /// <summary>False if the sources' side would then hold a target.</summary>
    private bool DrawInside(Side[] sides, int first)
    {
        var pending = new Stack<int>([first]);
        while (pending.TryPop(out var element))
        {
            if (IsTarget(element))
            {
                return false;
            }

            sides[element] = Side.Inside;
            foreach (var next in Neighbours(element, demand.IsBackward).Where(next => sides[next] == Side.Beyond))
            {
                sides[next] = Side.Border;
                if (!_canFail[next])
                {
                    pending.Push(next);
                }
            }
        }

        return true;
    }

    /// <summary>Takes off the border whatever leads to no target. False if that includes a kept element.</summary>
    private bool DropNeedlessBorder(Side[] sides)
    {
        var leadsOn = new bool[sides.Length];
        var pending = new Stack<int>(Enumerable.Range(0, _network.NodeCount).Where(IsTarget));
        while (pending.TryPop(out var element))
        {
            if (!leadsOn[element])
            {
                leadsOn[element] = true;
                foreach (var previous in sides[element] == Side.Beyond ? Neighbours(element, !demand.IsBackward) : [])
                {
                    pending.Push(previous);
                }
            }
        }

        for (var element = 0; element < sides.Length; element++)
        {
            if (!leadsOn[element] && sides[element] == Side.Kept)
            {
                return false;
            }

            if (!leadsOn[element] && sides[element] == Side.Border)
            {
                sides[element] = Side.Inside;
            }
        }

        return true;
    }

    private bool IsTarget(int element) => element < _network.NodeCount && demand.IsTarget(element);

    private IEnumerable<int> Neighbours(int element, bool backward) =>
        element < _network.NodeCount ? _network.GetArcs(backward)[element].Select(arc => arc.Link)
        : !_network.IsDirected(element) ? [_network.From(element), _network.To(element)]
        : [backward ? _network.From(element) : _network.To(element)];
}
