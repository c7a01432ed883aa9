namespace Netfloor.History.CommonCauseModel;

/// <summary>One component's observed time and downtime, in the form that <see cref="OverlapSweep"/> takes.</summary>
internal sealed class ComponentDowntime
{
    /// <param name="evidence">The outages and observed time attributed to the component.</param>
    /// <param name="weight">The value of <see cref="Weight"/>.</param>
    public ComponentDowntime(Evidence evidence, double weight)
    {
        Observed = IntervalSet.FromPeriods(evidence.Observed);
        Down = IntervalSet.FromDowntime(evidence);
        Weight = weight;

        var observedTicks = Math.Max(1, Observed.Seconds) * TimeSpan.TicksPerSecond;
        foreach (var (start, end) in Down.Intervals)
        {
            DownFraction += (end - start) / observedTicks;
            OnsetFraction += Math.Min(end - start, CountingRules.SameEvent.Ticks) / observedTicks;
        }
    }

    public IntervalSet Observed { get; }

    public IntervalSet Down { get; }

    /// <summary>
    /// How likely the component is to take part in a joint outage, relative to other components. It is the component's
    /// estimated odds of being down, or the mean odds of similar components if those are higher.
    /// </summary>
    public double Weight { get; }

    /// <summary>The fraction of the observed time in which the component was down.</summary>
    public double DownFraction { get; }

    /// <summary>
    /// The fraction of the observed time in which the component was down and had been for no longer than
    /// <see cref="CountingRules.SameEvent"/>. Another outage that begins in that time counts as simultaneous with this
    /// one.
    /// </summary>
    public double OnsetFraction { get; }
}
