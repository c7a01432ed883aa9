namespace Netfloor.History.Estimating;

/// <summary>The repair times of one kind of component, boiled down: those that weigh most one by one, and the rest by their moments.</summary>
internal sealed record Repairs(IReadOnlyList<(double Seconds, double Weight)> Longest, double RestWeight, double RestMean, double RestVariance)
{
    public const int Kept = 24;

    // No component counts for more repairs than this, or one that flaps all day would make every repair look short.
    private const double MostWeight = 40;

    public double Weight => RestWeight + Longest.Sum(repair => repair.Weight);

    public static Repairs Of(IReadOnlyList<Evidence> components)
    {
        var longest = new PriorityQueue<(double Seconds, double Weight), double>();
        var (total, sum, squares) = (0.0, 0.0, 0.0);
        foreach (var component in components)
        {
            var share = MostWeight / (MostWeight + Math.Max(0, component.Incidents.Count - 1));
            foreach (var seconds in component.RepairSeconds)
            {
                longest.Enqueue((seconds, share), seconds * share);
                if (longest.Count > Kept && longest.Dequeue() is var (other, weight))
                {
                    (total, sum, squares) = (total + weight, sum + (weight * other), squares + (weight * other * other));
                }
            }
        }

        var mean = total > 0 ? sum / total : 0;
        return new Repairs(
            [.. longest.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)],
            total,
            mean,
            total > 0 ? Math.Max(0, (squares / total) - (mean * mean)) : 0
        );
    }
}
