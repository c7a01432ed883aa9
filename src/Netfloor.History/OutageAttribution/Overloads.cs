using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The times that routers spent in overload, which are downtime only for the traffic through them.</summary>
internal sealed class Overloads(IReadOnlyDictionary<ComponentId, ComponentHistory> histories, CountingRules rules)
{
    private readonly Dictionary<ComponentId, Evidence> _evidenceByNode = histories
        .Where(entry => entry.Key.Kind == ComponentKind.Node && entry.Value.HasOverloads)
        .Select(entry =>
            (entry.Key, Evidence: rules.Apply(entry.Key, entry.Value.WithOverloadsOnly(), CountingRules.SameEvent))
        )
        .Where(entry => entry.Evidence.Incidents.Count > 0)
        .ToDictionary();

    public bool IsEmpty => _evidenceByNode.Count == 0;

    /// <summary>Returns a copy of the evidence in which each overload is an incident of its node.</summary>
    public Dictionary<ComponentId, Evidence> AddTo(Dictionary<ComponentId, Evidence> failures)
    {
        if (IsEmpty)
        {
            return failures;
        }

        var combined = new Dictionary<ComponentId, Evidence>(failures);
        foreach (var (node, overloads) in _evidenceByNode)
        {
            var own = failures[node];
            combined[node] = own with
            {
                Incidents = Periods.Union([.. own.Incidents, .. overloads.Incidents], CountingRules.SameEvent),
                IsOpen = own.IsOpen || overloads.IsOpen,
            };
        }

        return combined;
    }
}
