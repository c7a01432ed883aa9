using System.Net;
using ObservationLog = Netfloor.Monitoring.Tracking.ObservationLog;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>The state machine that turns one pair's successive traces into the states of its condition.</summary>
/// <remarks>
/// <para>
/// The condition exists from the time that the pair first works, so the history remembers that across restarts. It is
/// unknown, which takes the live lower bound to 0, once two successive polls show a broken route. It is down, which
/// stores an outage, only once stale tables cannot be the reason, and only by routes that this run has seen to work. At
/// all other times it is up, even if the pair cannot be traced, because the check must then have no effect.
/// </para>
/// <para>
/// An agent may serve a copy of its table that is as old as <see cref="AgentCacheTime"/>. A trace can then mix tables
/// from before and after a change, and show a loop or a dead end that packets never met. It can also show
/// a route that is already gone, so the doubt starts that long before the last answer that showed the route working.
/// </para>
/// </remarks>
internal sealed class ForwardingCondition(string name, ObservationLog observations)
{
    /// <summary>How long net-snmp, which many routers use, caches the forwarding table.</summary>
    public static readonly TimeSpan AgentCacheTime = TimeSpan.FromSeconds(60);

    /// <summary>How long routers may take to find new routes after a link has failed or come back.</summary>
    public static readonly TimeSpan ConvergenceTime = TimeSpan.FromSeconds(15);

    private const int MaxInconclusivePolls = 3;

    // A link that keeps flapping must not hide a broken route for ever.
    private static readonly TimeSpan MaxWaitForStableLinks = TimeSpan.FromMinutes(10);

    // The check runs after every batch of polls. An older time than the true one only lengthens the doubt.
    private static readonly TimeSpan AnswerTimeSpacing = TimeSpan.FromSeconds(1);

    private readonly WorkingCombinations _workingCombinations = new();

    // An outage that was open at a restart or a rename shows that the routes have worked, until its break ends.
    private bool _hasInheritedOutage = observations.Evaluator.GetCondition(name).OpenOutage is not null;

    // A route to any other address has not been seen to work. It is null if only an earlier run saw the pair work.
    private HashSet<IPAddress>? _workingAddresses;
    private PairTrace _lastWorkingTrace = PairTrace.Untraceable;

    // A lost poll cuts a trace short, and the routers beyond it must not lose their queries for that.
    private PairTrace _lastAnsweredTrace = PairTrace.Untraceable;

    // The first is the time of the answers that last showed the pair working. The second is when that was worked out.
    private DateTimeOffset? _lastWorkingAt;
    private DateTimeOffset? _lastWorkingNotedAt;

    // The first is the start of the whole run of broken traces. The second starts again when a link comes back.
    private DateTimeOffset? _brokenSince;
    private DateTimeOffset? _firstSeenAt;
    private DateTimeOffset? _fullyBrokenSince;
    private DateTimeOffset? _inconclusiveSince;

    /// <summary>The present conclusion, or null if the pair is unknown to the check.</summary>
    public PairForwarding? Result { get; private set; }

    public PairTrace Trace { get; private set; } = PairTrace.Untraceable;

    public bool HasWorked => _workingAddresses is not null || State != ConditionState.Removed;

    /// <summary>Whether the latest update was the first to find a route broken that used to work.</summary>
    public bool IsNewlyBroken { get; private set; }

    /// <summary>Whether the routers of the failed traces must search their tables at every poll.</summary>
    public bool NeedsFreshLookups => _firstSeenAt is not null && Result?.Status != ForwardingStatus.NeverWorked;

    /// <summary>The traces whose routers must be asked. With the last working ones, a recovery shows at once.</summary>
    public IEnumerable<RouteTrace> WatchedTraces =>
        Trace.Outcome is TraceOutcome.Works or TraceOutcome.Untraceable
            ? Trace.Traces
            : Trace.Traces.Concat(_lastAnsweredTrace.Traces).Concat(_lastWorkingTrace.Traces);

    private ConditionState State => observations.Evaluator.GetCondition(name).State;

    private bool HasOpenOutage => observations.Evaluator.GetCondition(name).OpenOutage is not null;

    /// <summary>Applies the pair's present trace, which may be the same as last time.</summary>
    public void Update(PairTrace trace, ForwardingContext context)
    {
        if (!ReferenceEquals(trace, Trace))
        {
            _workingCombinations.AddFrom(trace);
        }

        Trace = trace;
        IsNewlyBroken = false;
        if (trace.Outcome != TraceOutcome.Unanswered)
        {
            _lastAnsweredTrace = trace;
        }

        switch (trace.Outcome)
        {
            case TraceOutcome.Works:
                OnWorking(context);
                break;
            case TraceOutcome.Broken or TraceOutcome.PartlyBroken:
                OnBroken(context);
                break;
            case TraceOutcome.Pending or TraceOutcome.Unanswered:
                OnInconclusive(context);
                break;
            default:
                Conclude(result: null, context.Now);
                break;
        }
    }

    /// <summary>Records that the pair has worked, unless that is on record.</summary>
    /// <returns>Whether the condition was added.</returns>
    public bool AddIfNew(DateTimeOffset now)
    {
        var isNew = HasWorked && State == ConditionState.Removed;
        if (isNew)
        {
            Report(ConditionState.Up, now, now);
        }

        return isNew;
    }

    /// <summary>Forgets all times, as is needed after the clock has been set.</summary>
    public void ForgetTimes()
    {
        _lastWorkingAt = null;
        _lastWorkingNotedAt = null;
        ForgetBreak();
    }

    private static Period? GetLastOutage(EvaluatedLink link) => link.Timeline.Outages.FirstOrDefault()?.Period;

    private static List<Period> FindRepairs(List<EvaluatedLink> links, DateTimeOffset? after, DateTimeOffset now) =>
        [.. links.Select(GetLastOutage).OfType<Period>().Where(outage => outage.End > after && outage.End <= now)];

    private void ForgetBreak()
    {
        _brokenSince = null;
        _firstSeenAt = null;
        _fullyBrokenSince = null;
        _inconclusiveSince = null;
    }

    private void OnWorking(ForwardingContext context)
    {
        var now = context.Now;
        if (_lastWorkingNotedAt is null || now - _lastWorkingNotedAt >= AnswerTimeSpacing)
        {
            _lastWorkingAt = context.GetOldestAnswerTime(Trace);
            _lastWorkingNotedAt = now;
        }

        if (!ReferenceEquals(Trace, _lastWorkingTrace))
        {
            _lastWorkingTrace = Trace;
            _workingAddresses ??= [];
            _workingAddresses.UnionWith(
                Trace
                    .Traces.Where(trace => trace.Outcome == TraceOutcome.Works)
                    .Select(trace => trace.Direction.Address)
            );
        }

        Conclude(PairForwarding.Working, now);
    }

    /// <summary>Ends any break, with a result that does not lower the pair's bound.</summary>
    private void Conclude(PairForwarding? result, DateTimeOffset now)
    {
        if (result is null)
        {
            ForgetTimes();
        }
        else
        {
            ForgetBreak();
        }

        _hasInheritedOutage = false;
        Result = result;
        if (State != ConditionState.Removed)
        {
            Report(ConditionState.Up, now, now);
        }
    }

    // A broken pair stays in doubt for a while, so that one lost poll does not give it its bound back.
    private void OnInconclusive(ForwardingContext context)
    {
        var now = context.Now;
        _inconclusiveSince ??= now;
        _fullyBrokenSince = null;
        if (now - _inconclusiveSince > AgentCacheTime + (MaxInconclusivePolls * context.PollInterval))
        {
            Conclude(result: null, now);
        }
        else if (State == ConditionState.Down)
        {
            Report(ConditionState.Unknown, now, now);
        }
        else if (Trace.Outcome == TraceOutcome.Unanswered && Result?.Status != ForwardingStatus.Broken)
        {
            Result = null;
        }
    }

    private void OnBroken(ForwardingContext context)
    {
        var now = context.Now;
        ForgetWorkingIfReaddressed(now);
        IsNewlyBroken = HasWorked && _brokenSince is null;
        _inconclusiveSince = null;
        _brokenSince ??= now;
        _firstSeenAt ??= now;

        var links = context.GetLinksAlong(WatchedTraces);
        RestartIfLinkCameBack(links, now);
        var nearbyLinks = context.GetLinksNear(WatchedTraces);
        EndOutageIfLinkCameBack(nearbyLinks, now);
        var isProven = HasOpenOutage || _hasInheritedOutage || _workingCombinations.ProveBroken(Trace);
        var isFullyBroken = Trace.Outcome == TraceOutcome.Broken && isProven;
        _fullyBrokenSince = isFullyBroken ? _fullyBrokenSince ?? now : null;

        var areLinksStable = AreTablesNewerThanLinkChanges(links, context);
        var isConfirmed =
            (areLinksStable && context.AreFailuresLookedUpAfter(Trace, _firstSeenAt.Value))
            || now - _brokenSince > MaxWaitForStableLinks + (MaxInconclusivePolls * context.PollInterval);
        var status = HasWorked ? ForwardingStatus.Broken : ForwardingStatus.NeverWorked;
        if (isConfirmed || Result?.Status == status)
        {
            var worst = Trace.Failed.MaxBy(trace => trace.Outcome)!;
            Result = new PairForwarding(status, worst.Failure!.Router, worst.DescribeFailure());
        }
        else if (!areLinksStable)
        {
            Result = null;
        }

        if (HasWorked)
        {
            // A link beside the route does not delay the doubt. It may have brought a route that stale tables hide.
            var areNearbyLinksStable = areLinksStable && AreTablesNewerThanLinkChanges(nearbyLinks, context);
            ReportBreak(isConfirmed, areNearbyLinksStable, context);
        }
    }

    private void ReportBreak(bool isConfirmed, bool areLinksStable, ForwardingContext context)
    {
        var now = context.Now;
        if (isConfirmed && areLinksStable && _fullyBrokenSince is { } since && IsOutage(since, context))
        {
            if (State == ConditionState.Up)
            {
                ReportDoubt(context);
            }

            Report(ConditionState.Down, since, now);
        }
        else if (State == ConditionState.Down)
        {
            if (_fullyBrokenSince is null)
            {
                Report(ConditionState.Unknown, now, now);
            }
        }
        else if (isConfirmed)
        {
            ReportDoubt(context);
        }
    }

    private void ReportDoubt(ForwardingContext context)
    {
        var lastWorkingAt = _lastWorkingAt ?? _brokenSince!.Value - context.PollInterval;
        Report(ConditionState.Unknown, lastWorkingAt - AgentCacheTime, context.Now);
    }

    private bool IsOutage(DateTimeOffset fullyBrokenSince, ForwardingContext context)
    {
        // An outage that an earlier run has left open goes on.
        if (HasOpenOutage)
        {
            return true;
        }

        if (_workingCombinations.ProveNoRouteAtSource(Trace))
        {
            return context.AreFailuresLookedUpAfter(Trace, fullyBrokenSince);
        }

        var cachesExpiredAt = fullyBrokenSince + AgentCacheTime;
        return context.Now >= cachesExpiredAt + context.PollInterval
            && context.AreFailuresLookedUpAfter(Trace, cachesExpiredAt);
    }

    private bool AreTablesNewerThanLinkChanges(List<EvaluatedLink> links, ForwardingContext context)
    {
        // A time in the future is from before the clock was set back.
        var lastChange = links
            .Select(link => link.OpenOutage?.DetectedAt ?? GetLastOutage(link)?.End)
            .Where(time => time <= context.Now)
            .Max();
        return lastChange + ConvergenceTime + AgentCacheTime is not { } settledAt
            || (context.Now >= settledAt + context.PollInterval && context.AreFailuresLookedUpAfter(Trace, settledAt));
    }

    // The tables may go on showing a break that the link's return has mended, so the outage must not wait for them.
    private void RestartIfLinkCameBack(List<EvaluatedLink> links, DateTimeOffset now)
    {
        var repairs = FindRepairs(links, after: _firstSeenAt, now);
        if (repairs.Count == 0)
        {
            return;
        }

        _firstSeenAt = now;
        _fullyBrokenSince = null;
        var repairedAt = repairs.Min(outage => outage.End);

        // A link that failed only after the route broke is not the cause, so its return leaves the pair in doubt.
        var mayHaveBeenCause = repairs.Exists(outage => outage.Start <= _brokenSince);
        if (mayHaveBeenCause && State != ConditionState.Removed)
        {
            Result = null;
            Report(ConditionState.Up, repairedAt, now);
        }
        else if (State == ConditionState.Down)
        {
            Report(ConditionState.Unknown, repairedAt, now);
        }
    }

    // A link beside the route may have brought a way round the break, or may have nothing to do with it.
    private void EndOutageIfLinkCameBack(List<EvaluatedLink> nearbyLinks, DateTimeOffset now)
    {
        var repairs = FindRepairs(nearbyLinks, after: _fullyBrokenSince, now);
        if (repairs.Count == 0)
        {
            return;
        }

        _fullyBrokenSince = null;
        if (State == ConditionState.Down)
        {
            Report(ConditionState.Unknown, repairs.Min(outage => outage.End), now);
        }
    }

    private void ForgetWorkingIfReaddressed(DateTimeOffset now)
    {
        if (_workingAddresses is null || Trace.Failed.Any(trace => _workingAddresses.Contains(trace.Direction.Address)))
        {
            return;
        }

        _workingAddresses = null;
        _workingCombinations.Clear();
        _lastWorkingTrace = PairTrace.Untraceable;
        Result = null;
        ForgetTimes();
        Report(ConditionState.Removed, now, now);
    }

    private void Report(ConditionState state, DateTimeOffset since, DateTimeOffset now)
    {
        if (state != State)
        {
            observations.Add(new ConditionChanged(name, state, since, now));
        }
    }
}
