using MathNet.Numerics;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Components that fail together far more often than chance allows.</summary>
/// <param name="Members">In ordinal order.</param>
/// <param name="SharedOutages">When two or more of them failed together.</param>
/// <param name="ExpectedByChance">How many such outages independent components would have had.</param>
/// <param name="Chance">That any two independent components of the network would look as close as its closest two.</param>
public sealed record CommonCause(
    IReadOnlyList<ComponentId> Members,
    IReadOnlyList<Period> SharedOutages,
    double ExpectedByChance,
    double Chance
);

/// <summary>Tests the assumption that components fail independently.</summary>
public static class CommonCauses
{
    /// <summary>For the whole network, however large.</summary>
    private const double FalseAlarms = 0.01;

    private static readonly double Reach = CountingRules.SameEvent.TotalSeconds;

    /// <summary>The surest first. Two components that share a risk group already are not tested.</summary>
    public static List<CommonCause> Find(Network network, IReadOnlyDictionary<ComponentId, Evidence> evidence)
    {
        var groupsOf = Attribution.GetGroupMemberships(network).ToLookup(entry => entry.Member, entry => entry.Group);
        var tested = network
            .Components.Where(id => id.Kind != ComponentKind.Group && evidence.ContainsKey(id))
            .Select(id => new Subject(id, evidence[id]))
            .Where(subject => subject.Starts.Length > 1)
            .ToList();
        var tests = tested.Count * (tested.Count - 1.0) / 2;
        var ties = new List<(int One, int Other, double Chance)>();
        foreach (var (one, other, together) in Coincidences(tested))
        {
            var expected = tested[one].ExpectedWith(tested[other]);
            if (
                together > expected
                && tests * SpecialFunctions.GammaLowerRegularized(together, expected) is < FalseAlarms and var chance
                && !groupsOf[tested[one].Id].Intersect(groupsOf[tested[other].Id]).Any()
            )
            {
                ties.Add((one, other, chance));
            }
        }

        var tiesOf = ties.Concat(ties.Select(tie => (One: tie.Other, Other: tie.One, tie.Chance)))
            .ToLookup(tie => tie.One);
        var (placed, causes) = (new HashSet<int>(), new List<CommonCause>());
        foreach (var first in tiesOf.Select(of => of.Key).Where(placed.Add))
        {
            List<int> joined = [first];
            for (var next = 0; next < joined.Count; next++)
            {
                joined.AddRange(tiesOf[joined[next]].Select(tie => tie.Other).Where(placed.Add));
            }

            var members = joined.ConvertAll(index => tested[index]);
            causes.Add(
                new CommonCause(
                    [.. members.Select(member => member.Id).OrderBy(id => $"{id}", StringComparer.Ordinal)],
                    Attribution.FindSharedOutages(members.Select(member => evidence[member.Id])),
                    members.Index().Sum(member => members.Take(member.Index).Sum(member.Item.ExpectedWith)),
                    joined.SelectMany(index => tiesOf[index]).Min(tie => tie.Chance)
                )
            );
        }

        return [.. causes.OrderBy(cause => cause.Chance)];
    }

    /// <summary>Each two that started an outage together more than once. Counted one subject at a time, since most pairs do so at most once.</summary>
    private static IEnumerable<(int One, int Other, int Together)> Coincidences(List<Subject> subjects)
    {
        double[] times = [.. subjects.SelectMany(subject => subject.Starts)];
        int[] owners = [.. subjects.SelectMany((subject, index) => Enumerable.Repeat(index, subject.Starts.Length))];
        Array.Sort(times, owners);
        var (counts, lastMet, met) = (new int[subjects.Count], new double[subjects.Count], new List<int>());
        foreach (var (one, subject) in subjects.Index())
        {
            foreach (var start in subject.Starts)
            {
                var at = Array.BinarySearch(times, start - Reach - 1e-4);
                for (at = at < 0 ? ~at : at; at < times.Length && times[at] <= start + Reach; at++)
                {
                    // One event can bring two of either's outages within reach, and is still one event.
                    if (
                        owners[at] is var other
                        && other > one
                        && (counts[other] == 0 || start - lastMet[other] > 2 * Reach)
                    )
                    {
                        met.AddRange(counts[other]++ == 0 ? [other] : (ReadOnlySpan<int>)[]);
                        lastMet[other] = start;
                    }
                }
            }

            foreach (var other in met.Where(other => counts[other] > 1))
            {
                yield return (one, other, counts[other]);
            }

            met.ForEach(other => counts[other] = 0);
            met.Clear();
        }
    }

    private sealed class Subject(ComponentId id, Evidence evidence)
    {
        private readonly double _seconds = Math.Max(Reach, evidence.Tally.UpSeconds);

        public ComponentId Id => id;

        // What is found down when watching begins did not fail at that moment.
        public double[] Starts { get; } =
        [
            .. evidence
                .Incidents.Where(incident =>
                    evidence.Observed.SecondsWithin(new Period(incident.Start.AddSeconds(-1), incident.Start)) > 0.5
                )
                .Select(incident => incident.Start.ToUnixTimeMilliseconds() / 1000.0),
        ];

        public double ExpectedWith(Subject other) =>
            2 * Reach * Starts.Length * other.Starts.Length / Math.Max(_seconds, other._seconds);
    }
}
