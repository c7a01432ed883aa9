using MathNet.Numerics;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>A suspected risk group: components that fail together far more often than chance allows.</summary>
/// <param name="Members">The components, in ordinal order.</param>
/// <param name="SharedOutages">The periods in which two or more members had failed together.</param>
/// <param name="ExpectedByChance">How many such outages independent components would have had.</param>
/// <param name="Chance">
/// The p-value of the two most strongly correlated members, corrected for the number of pairs tested in the network.
/// </param>
public sealed record CommonCause(
    IReadOnlyList<ComponentId> Members,
    IReadOnlyList<Period> SharedOutages,
    double ExpectedByChance,
    double Chance
);

/// <summary>Finds undeclared risk groups, by testing the assumption that components fail independently.</summary>
/// <remarks>
/// For each two components, it counts the outages that began within <see cref="CountingRules.SameEvent"/> of each
/// other, and applies a Poisson test with the Bonferroni correction. Components that are correlated, directly or
/// through others, form one group.
/// </remarks>
public static class CommonCauses
{
    // This is the accepted probability of any false alarm in the whole network, however large it is.
    private const double FamilyWiseErrorRate = 0.01;

    // Start times are whole milliseconds, so a binary search that is offset by less lands before all equal times.
    private const double SearchOffsetSeconds = 1e-4;

    private static readonly double WindowSeconds = CountingRules.SameEvent.TotalSeconds;

    /// <summary>
    /// Returns the suspected groups, the most significant first. Two components that already share a declared risk
    /// group are not reported as correlated.
    /// </summary>
    public static List<CommonCause> Find(Network network, IReadOnlyDictionary<ComponentId, Evidence> evidence)
    {
        var candidates = network
            .Components.Where(id => id.Kind != ComponentKind.Group && evidence.ContainsKey(id))
            .Select(id => new Candidate(id, evidence[id]))
            .Where(candidate => candidate.FailureTimes.Length > 1)
            .ToList();
        var correlations = FindCorrelations(network, candidates);
        var reversed = correlations.Select(correlation => new Correlation(
            correlation.Second,
            correlation.First,
            correlation.PValue
        ));
        var correlationsByCandidate = correlations.Concat(reversed).ToLookup(correlation => correlation.First);

        var causes = new List<CommonCause>();
        foreach (var indexes in FindConnectedGroups(correlationsByCandidate))
        {
            var members = indexes.ConvertAll(index => candidates[index]);
            var pValue = indexes
                .SelectMany(index => correlationsByCandidate[index])
                .Min(correlation => correlation.PValue);
            causes.Add(CreateCause(members, pValue, evidence));
        }

        return [.. causes.OrderBy(cause => cause.Chance)];
    }

    private static List<Correlation> FindCorrelations(Network network, List<Candidate> candidates)
    {
        var groupsByMember = Attribution
            .GetGroupMemberships(network)
            .ToLookup(entry => entry.Member, entry => entry.Group);
        var testCount = candidates.Count * (candidates.Count - 1.0) / 2;
        var correlations = new List<Correlation>();
        foreach (var (first, second, count) in CountCoincidences(candidates))
        {
            var expected = candidates[first].GetExpectedCoincidences(candidates[second]);
            if (count <= expected)
            {
                continue;
            }

            // The regularised gamma function gives the probability of a Poisson count of at least this size.
            var pValue = testCount * SpecialFunctions.GammaLowerRegularized(count, expected);
            if (pValue < FamilyWiseErrorRate && !ShareRiskGroup(candidates[first].Id, candidates[second].Id))
            {
                correlations.Add(new Correlation(first, second, pValue));
            }
        }

        return correlations;

        bool ShareRiskGroup(ComponentId first, ComponentId second) =>
            groupsByMember[first].Intersect(groupsByMember[second]).Any();
    }

    /// <summary>Finds the connected components of the graph of correlations, by breadth-first search.</summary>
    private static IEnumerable<List<int>> FindConnectedGroups(ILookup<int, Correlation> correlationsByCandidate)
    {
        var visited = new HashSet<int>();
        foreach (var start in correlationsByCandidate.Select(correlations => correlations.Key))
        {
            if (!visited.Add(start))
            {
                continue;
            }

            List<int> group = [start];
            for (var next = 0; next < group.Count; next++)
            {
                foreach (var correlation in correlationsByCandidate[group[next]])
                {
                    if (visited.Add(correlation.Second))
                    {
                        group.Add(correlation.Second);
                    }
                }
            }

            yield return group;
        }
    }

    private static CommonCause CreateCause(
        List<Candidate> members,
        double pValue,
        IReadOnlyDictionary<ComponentId, Evidence> evidence
    )
    {
        var expectedByChance = 0.0;
        foreach (var (index, member) in members.Index())
        {
            expectedByChance += members.Take(index).Sum(member.GetExpectedCoincidences);
        }

        return new CommonCause(
            [.. members.Select(member => member.Id).OrderBy(id => $"{id}", StringComparer.Ordinal)],
            Attribution.FindSharedOutages(members.Select(member => evidence[member.Id])),
            expectedByChance,
            pValue
        );
    }

    /// <summary>Returns each two candidates that failed together more than once, with the number of times.</summary>
    /// <remarks>
    /// It counts for one candidate at a time, which avoids a table of all pairs. Most never coincide twice.
    /// </remarks>
    private static IEnumerable<Coincidences> CountCoincidences(List<Candidate> candidates)
    {
        double[] times = [.. candidates.SelectMany(candidate => candidate.FailureTimes)];
        int[] owners =
        [
            .. candidates.SelectMany((candidate, index) => Enumerable.Repeat(index, candidate.FailureTimes.Length)),
        ];
        Array.Sort(times, owners);

        var counts = new int[candidates.Count];
        var lastCountedAt = new double[candidates.Count];
        var partners = new List<int>();
        foreach (var (first, candidate) in candidates.Index())
        {
            foreach (var time in candidate.FailureTimes)
            {
                CountFailuresNear(time, first);
            }

            foreach (var second in partners)
            {
                if (counts[second] > 1)
                {
                    yield return new Coincidences(first, second, counts[second]);
                }

                counts[second] = 0;
            }

            partners.Clear();
        }

        void CountFailuresNear(double time, int first)
        {
            var found = Array.BinarySearch(times, time - WindowSeconds - SearchOffsetSeconds);
            var windowStart = found < 0 ? ~found : found;
            for (var i = windowStart; i < times.Length && times[i] <= time + WindowSeconds; i++)
            {
                // One event can put two outages of either component into the window, and still counts only once.
                var second = owners[i];
                if (second <= first || (counts[second] > 0 && time - lastCountedAt[second] <= 2 * WindowSeconds))
                {
                    continue;
                }

                if (counts[second] == 0)
                {
                    partners.Add(second);
                }

                counts[second]++;
                lastCountedAt[second] = time;
            }
        }
    }

    /// <summary>How often two candidates, given by their indexes, failed together.</summary>
    private readonly record struct Coincidences(int First, int Second, int Count);

    /// <summary>Two candidates, given by their indexes, whose failures are significantly correlated.</summary>
    private readonly record struct Correlation(int First, int Second, double PValue);

    /// <summary>A link or node that takes part in the test.</summary>
    private sealed class Candidate(ComponentId id, Evidence evidence)
    {
        private readonly double _upSeconds = Math.Max(WindowSeconds, evidence.Tally.UpSeconds);

        public ComponentId Id => id;

        /// <summary>The times at which the component was seen to fail, in Unix seconds.</summary>
        public double[] FailureTimes { get; } =
        [
            .. evidence
                .Incidents.Where(incident => WasObservedJustBefore(evidence, incident.Start))
                .Select(incident => incident.Start.ToUnixTimeMilliseconds() / 1000.0),
        ];

        /// <summary>
        /// Returns how often two independent components with these failure rates would fail together.
        /// </summary>
        public double GetExpectedCoincidences(Candidate other) =>
            2
            * WindowSeconds
            * FailureTimes.Length
            * other.FailureTimes.Length
            / Math.Max(_upSeconds, other._upSeconds);

        // A component that is found down when observation begins did not fail at that moment.
        private static bool WasObservedJustBefore(Evidence evidence, DateTimeOffset time)
        {
            var lastSecond = new Period(time.AddSeconds(-1), time);
            return evidence.Observed.SecondsWithin(lastSecond) > lastSecond.Seconds / 2;
        }
    }
}
