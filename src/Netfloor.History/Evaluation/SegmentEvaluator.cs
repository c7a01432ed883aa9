using Netfloor.History.Observations;
using static Netfloor.History.Evaluation.LinkEvaluation;

namespace Netfloor.History.Evaluation;

/// <summary>Decides the state of each device's link to a shared segment, such as a switch that is not polled.</summary>
/// <remarks>
/// The network model treats any two members whose links are up as connected, so those members must all reach each
/// other. They are chosen greedily, as a clique: the member that has lost the most others is removed, until no member
/// that is left has lost any.
/// </remarks>
internal sealed class SegmentEvaluator
{
    // Members are identified by their index in the input.
    private readonly LinkEvaluation[] _evaluations;
    private readonly List<int> _remaining;
    private readonly Dictionary<(int Member, int Other), LinkEvaluation> _connections = [];

    private SegmentEvaluator(IReadOnlyList<LinkEndState> members)
    {
        var holdTime = members.Max(member => member.Device.HoldTime);
        _evaluations = [.. members.Select(member => LinkStateRules.EvaluatePort(member, holdTime))];
        _remaining = [.. Enumerable.Range(0, members.Count).Where(member => !_evaluations[member].IsDown)];
        foreach (var member in _remaining)
        {
            foreach (var other in _remaining.Where(other => members[other].End.Device != members[member].End.Device))
            {
                _connections[(member, other)] = NeighborRules.CombineDirections(
                    NeighborRules.EvaluateReception(members[member], members[other], holdTime),
                    NeighborRules.EvaluateReception(members[other], members[member], holdTime)
                );
            }
        }
    }

    /// <summary>Returns an evaluation for each member's link, in the order of the members.</summary>
    public static LinkEvaluation[] Evaluate(IReadOnlyList<LinkEndState> members) => new SegmentEvaluator(members).Run();

    private LinkEvaluation[] Run()
    {
        RemoveMembersUntilNone(connection => connection.IsDown);
        _remaining.RemoveAll(member => _evaluations[member].State != OperState.Up);
        RemoveMembersUntilNone(connection => connection.State != OperState.Up);
        foreach (var member in _remaining)
        {
            // A member that is left alone has nobody to confirm its link.
            var connections = GetConnections(member).DefaultIfEmpty(Unknown(UnknownStateReason.NeighborNotHeard));
            _evaluations[member] = Worse(_evaluations[member], connections.Aggregate(Worse));
        }

        return _evaluations;
    }

    /// <summary>Removes members until no connection is broken. Each takes on its worst broken connection.</summary>
    private void RemoveMembersUntilNone(Func<LinkEvaluation, bool> isBroken)
    {
        while (_remaining.Count > 0)
        {
            // On a tie, a member whose own port is in doubt goes first.
            var worst = _remaining.MaxBy(member =>
                (GetConnections(member).Count(isBroken), _evaluations[member].State != OperState.Up)
            );
            var broken = GetConnections(worst).Where(isBroken);
            if (!broken.Any())
            {
                return;
            }

            _evaluations[worst] = broken.Append(_evaluations[worst]).Aggregate(Worse);
            _remaining.Remove(worst);
        }
    }

    /// <summary>Returns a member's connections to the remaining members on other devices.</summary>
    private IEnumerable<LinkEvaluation> GetConnections(int member)
    {
        foreach (var other in _remaining)
        {
            if (_connections.TryGetValue((member, other), out var connection))
            {
                yield return connection;
            }
        }
    }
}
