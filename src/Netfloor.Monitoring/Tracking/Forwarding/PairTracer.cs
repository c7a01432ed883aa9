using System.Net;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>The traces of all directions of a pair, and what they show together.</summary>
/// <param name="Outcome">Whether the forwarding tables connect the pair.</param>
/// <param name="Traces">The directions that were traced.</param>
/// <param name="HasNoRouteAtSource">Whether the pair is broken by the tables of its own ends alone.</param>
internal sealed record PairTrace(
    TraceOutcome Outcome,
    IReadOnlyList<RouteTrace> Traces,
    bool HasNoRouteAtSource = false
)
{
    public static PairTrace Untraceable { get; } = new(TraceOutcome.Untraceable, []);

    /// <summary>The traces of each combination of two members. It is empty if this is itself such a trace.</summary>
    public IReadOnlyList<PairTrace> Parts { get; init; } = [];

    /// <summary>Whether the pair needs all of its <see cref="Parts"/>, and not just one.</summary>
    public bool NeedsAllParts { get; init; }

    /// <summary>The traces of each combination of two members, of which a pair of two devices has one.</summary>
    public IReadOnlyList<PairTrace> Combinations => Parts.Count > 0 ? Parts : [this];

    /// <summary>The traces in which some branch fails.</summary>
    public IEnumerable<RouteTrace> Failed => Traces.Where(trace => trace.Failure is not null);
}

/// <summary>Chooses the directions to trace for a pair, and combines their outcomes.</summary>
internal sealed class PairTracer(
    IReadOnlyDictionary<string, TrackedDevice> devices,
    IReadOnlyDictionary<string, IPAddress> statedAddresses,
    RouteTraceCache cache
)
{
    // This many combinations of two members are traced for one pair, each in both directions.
    private const int MaxCombinations = 16;

    public PairTrace Trace(Pair pair) => pair.Among.Count > 0 ? TraceAmong(pair.Among) : TraceSites(pair.From, pair.To);

    private static PairTrace RequireAll(List<PairTrace> parts) =>
        new(
            parts.Max(part => part.Outcome),
            [.. parts.SelectMany(part => part.Traces)],
            parts.Exists(part => part.HasNoRouteAtSource)
        )
        {
            Parts = parts,
            NeedsAllParts = true,
        };

    private static PairTrace RequireAny(List<PairTrace> parts)
    {
        // While one combination may still turn out to work, nothing is concluded from the others.
        TraceOutcome[] precedence = [TraceOutcome.Works, TraceOutcome.Pending, TraceOutcome.Unanswered];
        var outcomes = parts.ConvertAll(part => part.Outcome);
        return new PairTrace(
            precedence.Where(outcomes.Contains).DefaultIfEmpty(outcomes.Min()).First(),
            [.. parts.SelectMany(part => part.Traces)],
            parts.TrueForAll(part => part.HasNoRouteAtSource)
        )
        {
            Parts = parts,
        };
    }

    private PairTrace TraceAmong(IReadOnlyList<string> members)
    {
        var traceable = members.Where(member => FindAddress(member) is not null).Take(1 + MaxCombinations).ToList();
        return traceable.Count < 2
            ? PairTrace.Untraceable
            : RequireAll([.. traceable.Skip(1).Select(member => TraceBothWays(traceable[0], member))]);
    }

    private PairTrace TraceSites(IReadOnlyList<string> from, IReadOnlyList<string> to)
    {
        var combinations = from.SelectMany(_ => to, (first, second) => (First: first, Second: second));
        var parts = combinations.Take(MaxCombinations).Select(ends => TraceBothWays(ends.First, ends.Second)).ToList();
        if (parts.Count == 0 || parts.Count < from.Count * to.Count)
        {
            parts.Add(PairTrace.Untraceable);
        }

        return parts is [var onlyPart] ? onlyPart : RequireAny(parts);
    }

    private PairTrace TraceBothWays(string first, string second)
    {
        if (FindAddress(first) is not { } firstAddress || FindAddress(second) is not { } secondAddress)
        {
            var isUnread = IsUnread(first) || IsUnread(second);
            return isUnread ? new PairTrace(TraceOutcome.Unanswered, []) : PairTrace.Untraceable;
        }

        var there = cache.GetTrace(new Direction(first, second, secondAddress));
        var back = cache.GetTrace(new Direction(second, first, firstAddress));
        if (devices[first].Reachable != true || devices[second].Reachable != true)
        {
            return new PairTrace(TraceOutcome.Unanswered, [there, back]);
        }

        var outcome = there.Outcome > back.Outcome ? there.Outcome : back.Outcome;
        return new PairTrace(outcome, [there, back], there.HasNoRouteAtSource || back.HasNoRouteAtSource);
    }

    private bool IsUnread(string end) => devices.GetValueOrDefault(end) is { Reading: null };

    /// <returns>The address that stands for a polled device, or null if it has none or is not polled.</returns>
    private IPAddress? FindAddress(string end) =>
        devices.TryGetValue(end, out var device)
            ? statedAddresses.GetValueOrDefault(end) ?? device.Reading?.Routing.OwnAddress
            : null;
}
