namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Collects edits to the routing facts, and records those that change something as observations.</summary>
internal sealed class FactEditor(ObservationLog observations)
{
    private readonly Dictionary<RoutingFact, Edit> _edits = [];

    /// <summary>The facts as they were last recorded. It stays the same object until they change.</summary>
    public IReadOnlySet<RoutingFact> Recorded => observations.Evaluator.Routing;

    /// <summary>Tells whether a fact holds, taking in the edits that have not been recorded yet.</summary>
    public bool Holds(RoutingFact fact) =>
        _edits.TryGetValue(fact, out var edit) ? edit.Holds : Recorded.Contains(fact);

    /// <param name="fact">The fact to add or remove.</param>
    /// <param name="holds">Whether the fact holds from now on.</param>
    /// <param name="isRetroactive">Whether the network is as it was, and only more has been learnt of it.</param>
    public void Set(RoutingFact fact, bool holds, bool isRetroactive)
    {
        if (Recorded.Contains(fact) == holds)
        {
            _edits.Remove(fact);
        }
        else
        {
            _edits[fact] = new Edit(holds, isRetroactive);
        }
    }

    /// <summary>Records the edits, as at most one retroactive observation and one dated one.</summary>
    public void Record(DateTimeOffset now)
    {
        if (_edits.Count == 0)
        {
            return;
        }

        foreach (var edits in _edits.GroupBy(edit => edit.Value.IsRetroactive).OrderByDescending(edits => edits.Key))
        {
            var factsByHolding = edits.ToLookup(edit => edit.Value.Holds, edit => edit.Key);
            observations.Add(RoutingChanged.Create(factsByHolding[true], factsByHolding[false], edits.Key, now));
        }

        _edits.Clear();
    }

    private readonly record struct Edit(bool Holds, bool IsRetroactive);
}
