using Netfloor.History.Estimation;

namespace Netfloor.History.CommonCauseModel;

/// <summary>One component's part in <see cref="OverlapStatistics"/>.</summary>
internal sealed class ComponentDowntime
{
    /// <param name="evidence">Its own.</param>
    /// <param name="weight">How likely it is to take part in a shared outage, beside the others.</param>
    public ComponentDowntime(Evidence evidence, double weight)
    {
        (Observed, Down, Weight) = (
            IntervalSet.FromPeriods(evidence.Observed),
            IntervalSet.FromDowntime(evidence),
            weight
        );
        var observed = Math.Max(1, Observed.Seconds) * TimeSpan.TicksPerSecond;
        foreach (var (start, end) in Down.Intervals)
        {
            (Share, OnsetShare) = (
                Share + ((end - start) / observed),
                OnsetShare + (Math.Min(end - start, CountingRules.SameEvent.Ticks) / observed)
            );
        }
    }

    public IntervalSet Observed { get; }

    public IntervalSet Down { get; }

    public double Weight { get; }

    /// <summary>Of the observed time, that in which it was down.</summary>
    public double Share { get; }

    /// <summary>That in which it had only just gone down.</summary>
    public double OnsetShare { get; }
}

/// <summary>Components that were down at once. An amount is seconds, for each ordered two of them.</summary>
/// <param name="Start">In ticks.</param>
/// <param name="End">In ticks.</param>
/// <param name="Amount">Its weight in the means below.</param>
/// <param name="Size">How many were down, on the mean.</param>
/// <param name="Density">The ordered twos that were down, over the weight of all that could have been.</param>
internal readonly record struct JointOutage(long Start, long End, double Amount, double Size, double Density)
{
    public JointOutage With(JointOutage next)
    {
        var share = next.Amount / (Amount + next.Amount);
        return Amount == 0
            ? next
            : new(
                Start,
                next.End,
                Amount + next.Amount,
                double.Lerp(Size, next.Size, share),
                double.Lerp(Density, next.Density, share)
            );
    }
}

/// <summary>When some components were down together, and how much of that chance explains.</summary>
/// <param name="Sudden">Of those that went down together. Chance explains few of these.</param>
/// <param name="Gradual">Of all others, as in a storm.</param>
/// <param name="Weight">Seconds in which two or more were observed, times their weight.</param>
/// <param name="PairWeight">The same with the weight of each ordered two.</param>
internal sealed record OverlapStatistics(
    (List<JointOutage> Seen, double ByChance) Sudden,
    (List<JointOutage> Seen, double ByChance) Gradual,
    double Weight,
    double PairWeight
)
{
    public static OverlapStatistics Of(IReadOnlyList<ComponentDowntime> tracks)
    {
        var (ticks, steps) = Steps(tracks);
        var (sudden, gradual, episodes) = (new List<JointOutage>(), new List<JointOutage>(), new OutageEpisodes());
        var (onsetOf, latest) = (new Onset[tracks.Count], (Onset?)null);
        CrossProductSum weights = default,
            shares = default,
            onsets = default;
        var (observed, down, suddenTwos) = (0, 0, 0.0);
        var (byChance, suddenByChance, weight, pairWeight) = (0.0, 0.0, 0.0, 0.0);
        for (var i = 0; i < ticks.Length; i++)
        {
            var (index, now, sign) = (steps[i] >> 2, ticks[i], (steps[i] & 1) == 0 ? 1 : -1);
            if ((steps[i] & 2) == 0)
            {
                var track = tracks[index];
                (weights, shares, observed) = (
                    weights.With(track.Weight, track.Weight, sign),
                    shares.With(track.Share, track.Share, sign),
                    observed + sign
                );
                onsets = onsets.With(track.Share, track.OnsetShare, sign);
            }
            else
            {
                latest = sign < 0 || now - latest?.Start <= CountingRules.SameEvent.Ticks ? latest : new Onset(now);
                var onset = sign > 0 ? onsetOf[index] = latest! : onsetOf[index];
                (suddenTwos, down) = (suddenTwos + onset.Change(now, sign), down + sign);
                if (onset is { Down: 0, Seen.Amount: > 0 })
                {
                    sudden.Add(onset.Take());
                }
            }

            if (observed < 2 || i + 1 == ticks.Length || ticks[i + 1] == now)
            {
                continue;
            }

            var (seconds, twos) = ((ticks[i + 1] - now) / (double)TimeSpan.TicksPerSecond, down * (down - 1.0));
            (byChance, suddenByChance) = (
                byChance + (seconds * shares.Total),
                suddenByChance + (seconds * onsets.Total)
            );
            (weight, pairWeight) = (weight + (seconds * weights.First), pairWeight + (seconds * weights.Total));
            latest?.PairWeight = weights.Total;
            if (twos > suddenTwos)
            {
                var overlap = new JointOutage(
                    now,
                    ticks[i + 1],
                    seconds * (twos - suddenTwos),
                    down,
                    twos / weights.Total
                );
                if (episodes.Add(now, overlap.End, overlap.Amount))
                {
                    gradual.Add(default);
                }

                gradual[^1] = gradual[^1].With(overlap);
            }
        }

        return new((sudden, suddenByChance), (gradual, byChance - suddenByChance), weight, pairWeight);
    }

    // A step is its track's index, then whether it is of being down, then whether it is an end.
    private static (long[] Ticks, int[] Steps) Steps(IReadOnlyList<ComponentDowntime> tracks)
    {
        var count = tracks.Sum(track => track.Observed.Edges.Length + track.Down.Edges.Length);
        var (ticks, steps, at) = (new long[count], new int[count], 0);
        for (var set = 0; set < 2 * tracks.Count; set++)
        {
            var edges = (set % 2 == 0 ? tracks[set / 2].Observed : tracks[set / 2].Down).Edges;
            for (var i = 0; i < edges.Length; i++, at++)
            {
                (ticks[at], steps[at]) = (edges[i], (set << 1) | (i & 1));
            }
        }

        Array.Sort(ticks, steps);
        return (ticks, steps);
    }

    /// <summary>The outages that began within one event's time of the first.</summary>
    private sealed class Onset(long start)
    {
        private long _since;

        public long Start => start;

        public int Down { get; private set; }

        public double PairWeight { get; set; }

        public JointOutage Seen { get; private set; }

        /// <returns>The change in the ordered twos that are down.</returns>
        public double Change(long now, int sign)
        {
            var twos = Down * (Down - 1.0);
            Seen =
                twos > 0 && now > _since
                    ? Seen.With(
                        new(_since, now, twos * (now - _since) / TimeSpan.TicksPerSecond, Down, twos / PairWeight)
                    )
                    : Seen;
            (Down, _since) = (Down + sign, now);
            return (Down * (Down - 1.0)) - twos;
        }

        public JointOutage Take()
        {
            (var seen, Seen) = (Seen, default);
            return seen;
        }
    }
}

/// <summary>For members with two values each: the sum of one's first times another's second.</summary>
internal readonly record struct CrossProductSum(double First, double Second, double Own)
{
    public double Total => Math.Max(1e-9 * Own, (First * Second) - Own) + double.Epsilon;

    public CrossProductSum With(double first, double second, int sign = 1) =>
        new(First + (sign * first), Second + (sign * second), Own + (sign * first * second));
}
