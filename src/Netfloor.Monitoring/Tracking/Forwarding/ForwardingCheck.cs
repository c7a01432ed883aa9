using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;
using ConditionState = Netfloor.History.Observations.ConditionState;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Checks that the routers' own forwarding tables lead from each end of every pair to the other.</summary>
/// <remarks>
/// This catches route filters, VRFs and whatever else the model of routing misses. It sends nothing itself: it sets
/// what each device's polls look up, and so a trace grows by one hop with each answer. <see cref="RouteTracer"/>
/// follows the answers, and <see cref="ForwardingCondition"/> decides what a broken trace means.
/// </remarks>
/// <param name="observations">Receives the changes of the pairs' conditions.</param>
/// <param name="devicesToPoll">Receives the devices to poll ahead of their schedule.</param>
/// <param name="devicesToRead">Receives the devices to read again ahead of their schedule.</param>
/// <param name="log">The service's log.</param>
internal sealed class ForwardingCheck(
    ObservationLog observations,
    ISet<TrackedDevice> devicesToPoll,
    ISet<TrackedDevice> devicesToRead,
    ILogger log
)
{
    // Each new condition makes the model be built again, so they are added in batches while first traces go on.
    private static readonly TimeSpan NewConditionSpacing = TimeSpan.FromMinutes(5);

    private readonly RouteTraceCache _traces = new(observations.Evaluator);
    private readonly ExtraPollQueue _extraPolls = new();

    // Pairs that have the same ends share a condition.
    private Dictionary<string, CheckedEnds> _endsByCondition = [];
    private CheckedPairs _pairs = CheckedPairs.None;
    private ServiceConfig? _config;
    private long? _pairsMadeForTopology;
    private DateTimeOffset _conditionsAddedAt;

    /// <summary>The conclusions, by pair name. It stays the same object until one of them changes.</summary>
    public IReadOnlyDictionary<string, PairForwarding> Results { get; private set; } = NetworkState.Empty.Forwarding;

    public void UseConfig(ServiceConfig config)
    {
        _config = config;
        _pairsMadeForTopology = null;
    }

    public void OnClockStep()
    {
        _conditionsAddedAt = default;
        foreach (var ends in _endsByCondition.Values)
        {
            ends.Condition.ForgetTimes();
        }
    }

    /// <summary>Traces the pairs with the latest answers, records any change, and sets the next queries.</summary>
    /// <returns>Whether a condition or a result has changed.</returns>
    public bool Run(
        NetworkState state,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        TimeSpan pollInterval,
        DateTimeOffset now
    )
    {
        if (_config is null || !state.IsSettled)
        {
            return false;
        }

        var conditionsBefore = observations.Evaluator.Conditions;
        var havePairsChanged = UpdatePairs(_config, state, now);
        if (_endsByCondition.Count == 0 && !havePairsChanged)
        {
            return false;
        }

        var mustTrace = _traces.Refresh(devices, state.Links) || havePairsChanged;
        var context = new ForwardingContext(devices, observations.Evaluator, pollInterval, now);
        var haveResultsChanged = UpdateConditions(context, mustTrace) || havePairsChanged;
        AddNewConditions(now);
        if (mustTrace || haveResultsChanged)
        {
            var conditions = _endsByCondition.Values.Select(ends => ends.Condition).ToList();
            _extraPolls.Add(ForwardingQueries.Assign(conditions, devices));
        }

        devicesToPoll.UnionWith(_extraPolls.TakeDue(now));
        var hasNewResults = haveResultsChanged && PublishResults();
        return hasNewResults || conditionsBefore != observations.Evaluator.Conditions;
    }

    /// <returns>Whether the pairs have been listed again.</returns>
    private bool UpdatePairs(ServiceConfig config, NetworkState state, DateTimeOffset now)
    {
        if (_pairsMadeForTopology == state.Version.Topology)
        {
            return false;
        }

        _pairsMadeForTopology = state.Version.Topology;
        _pairs = CheckedPairs.Create(config, state, now);
        _traces.Clear();
        var previous = _endsByCondition;
        _endsByCondition = _pairs
            .Pairs.GroupBy(RoutingConditions.GetForwardingName)
            .ToDictionary(
                pairs => pairs.Key,
                pairs => new CheckedEnds(
                    [.. pairs],
                    previous.GetValueOrDefault(pairs.Key)?.Condition ?? new ForwardingCondition(pairs.Key, observations)
                )
            );

        var obsoleteNames = observations
            .Evaluator.Conditions.Keys.Where(name => RoutingConditions.IsForwarding(ComponentId.Group(name)))
            .Where(name => !_endsByCondition.ContainsKey(name))
            .Order(StringComparer.Ordinal);
        foreach (var name in obsoleteNames)
        {
            observations.Add(new ConditionChanged(name, ConditionState.Removed, now, now));
        }

        return true;
    }

    /// <returns>Whether any pair's result, or its need for fresh look-ups, has changed.</returns>
    private bool UpdateConditions(ForwardingContext context, bool mustTrace)
    {
        var tracer = new PairTracer(context.Devices, _pairs.StatedAddresses, _traces);
        var hasChanged = false;
        foreach (var (pairs, condition) in _endsByCondition.Values)
        {
            var resultBefore = condition.Result;
            var neededFreshLookups = condition.NeedsFreshLookups;
            condition.Update(mustTrace ? tracer.Trace(pairs[0]) : condition.Trace, context);
            hasChanged |= condition.Result != resultBefore || condition.NeedsFreshLookups != neededFreshLookups;
            if (condition.IsNewlyBroken)
            {
                // The route may be gone only because its destination has been given another address.
                var unreached = condition.Trace.Failed.Where(trace => trace.Failure!.HasNoRoute);
                devicesToRead.UnionWith(unreached.Select(trace => context.Devices[trace.Direction.Destination]));
            }
        }

        return hasChanged;
    }

    private void AddNewConditions(DateTimeOffset now)
    {
        var isAnyPending = _endsByCondition.Values.Any(ends => ends.Condition.Trace.Outcome == TraceOutcome.Pending);
        if (isAnyPending && now - _conditionsAddedAt < NewConditionSpacing)
        {
            return;
        }

        foreach (var ends in _endsByCondition.Values)
        {
            if (ends.Condition.AddIfNew(now))
            {
                _conditionsAddedAt = now;
            }
        }
    }

    /// <returns>Whether <see cref="Results"/> has been replaced.</returns>
    private bool PublishResults()
    {
        var results = new Dictionary<string, PairForwarding>();
        var hasChanged = false;
        foreach (var (pairs, condition) in _endsByCondition.Values)
        {
            foreach (var pair in pairs)
            {
                var previous = Results.GetValueOrDefault(pair.Name);
                hasChanged |= condition.Result != previous;
                if (condition.Result is { } result)
                {
                    results[pair.Name] = result;
                    LogChange(pair.Name, previous, result);
                }
            }
        }

        if (!hasChanged && results.Count == Results.Count)
        {
            return false;
        }

        Results = results;
        return true;
    }

    private void LogChange(string pair, PairForwarding? previous, PairForwarding result)
    {
        if (result.Status == previous?.Status && result.Router == previous.Router)
        {
            return;
        }

        if (result.Status == ForwardingStatus.Broken)
        {
            log.ForwardingChanged(LogLevel.Warning, pair, $"is not forwarded: {result.Problem}");
        }
        else if (result.Status == ForwardingStatus.NeverWorked)
        {
            log.ForwardingChanged(LogLevel.Warning, pair, $"has never been seen to be forwarded: {result.Problem}");
        }
        else if (previous is not null)
        {
            log.ForwardingChanged(LogLevel.Information, pair, "is forwarded in both directions");
        }
    }

    /// <summary>The pairs that have the same ends, and their condition.</summary>
    private sealed record CheckedEnds(IReadOnlyList<Pair> Pairs, ForwardingCondition Condition);
}
