using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Runs one diagram builder again and again at lower pruning thresholds, and predicts the cost and gain of going on.
/// </summary>
/// <remarks>
/// A builder leaves undecided every state that is no more probable than the threshold. A lower threshold thus narrows
/// the gap between the bounds and takes more work, as in iterative deepening. Both follow rough power laws: the gap is
/// proportional to threshold^a, and the work to threshold^-b. The last two finished attempts give the two exponents.
/// </remarks>
/// <param name="builder">The builder to run.</param>
/// <param name="firstWorkLimit">The most work that the first attempt may take.</param>
/// <param name="firstThreshold">The pruning threshold of the first attempt.</param>
internal sealed class BuildStrategy(IDiagramBuilder builder, double firstWorkLimit, double firstThreshold)
{
    // An attempt of SmallWork costs almost nothing, and one of ModerateWork is cheap enough to risk wasting.
    private const double SmallWork = 30_000;
    private const double ModerateWork = 3_000_000;

    // Each attempt is planned to take about WorkGrowth times the work of the last, and may overrun by a further factor.
    private const double WorkGrowth = 12;
    private const double AllowedOverrun = 4;

    // A threshold is chosen to reach this share of the wanted gap, since the prediction is rough.
    private const double GapSafetyFactor = 0.6;

    // One step lowers the threshold by at least half, and a cautious step by no more than MinCautiousStepRatio.
    private const double MaxStepRatio = 0.5;
    private const double MinCautiousStepRatio = 1e-8;

    // Until an attempt has finished, each failed one raises the threshold and the work limit by these factors.
    private const double RetryThresholdFactor = 30;
    private const double RetryWorkFactor = 1.5;
    private const double MinRetryThreshold = 1e-9;
    private const double MaxRetryThreshold = 0.1;

    // Until an attempt has finished, the predicted work is this multiple of the work wasted so far.
    private const double UnfinishedWorkPenalty = 1e4;

    // A builder that runs out of memory above this threshold is of no use.
    private const double CoarseThreshold = 0.01;

    // Below this threshold the exponents have been measured well enough to skip the cautious steps.
    private const double FineThreshold = 1e-9;

    // These two keep thresholds clear of zero and of underflow.
    private const double MinThresholdForPrediction = 1e-300;
    private const double MinUsefulThreshold = 1e-305;

    private const double MinGapExponent = 0.3;
    private const double MinWorkExponent = 0.08;

    private double _gapExponent = 0.8;
    private double _workExponent = 0.25;

    // A threshold that is taken to be too expensive, because an attempt failed at or near it. Zero means none.
    private double _failedThreshold;
    private int _consecutiveFailures;

    public IDiagramBuilder Builder => builder;

    public BoundSides Sides => builder.Sides;

    /// <summary>The pruning threshold of the last finished attempt, or of the next if none has finished.</summary>
    public double Threshold { get; private set; } = firstThreshold;

    /// <summary>The work of the last finished attempt, or zero if none has finished.</summary>
    public double LastWork { get; private set; }

    /// <summary>The interval of the last finished attempt, of which only <see cref="Sides"/> are valid.</summary>
    public Bounds LastBounds { get; private set; } = Bounds.Unknown;

    /// <summary>The work of all attempts, whether finished or failed. It is zero only before the first.</summary>
    public long TotalWork { get; private set; }

    /// <summary>Whether nothing is left undecided, or the memory does not allow a lower threshold.</summary>
    public bool IsDone { get; private set; }

    private bool HasFinishedAnAttempt => LastWork > 0;

    // Each failure in a row doubles both the predicted and the allowed work.
    private double FailureBackoff => Math.Pow(2, _consecutiveFailures);

    /// <summary>Predicts the threshold at which this builder's own gap falls to the given one.</summary>
    public double PredictThresholdForGap(double gap)
    {
        var ratio = Math.Pow(GapSafetyFactor * gap / LastBounds.Gap, 1 / _gapExponent);
        return Threshold * Math.Min(MaxStepRatio, ratio);
    }

    /// <summary>Predicts the work of one attempt at the given threshold.</summary>
    public double PredictWorkAt(double threshold)
    {
        if (!HasFinishedAnAttempt)
        {
            return UnfinishedWorkPenalty * TotalWork;
        }

        var growth = Math.Pow(Threshold / Math.Max(threshold, MinThresholdForPrediction), _workExponent);
        return LastWork * growth * FailureBackoff;
    }

    /// <summary>Predicts the work of the next attempt on the way to the given threshold.</summary>
    public double PredictNextWork(double goalThreshold) =>
        HasFinishedAnAttempt ? PredictWorkAt(ChooseNextThreshold(goalThreshold)) : firstWorkLimit;

    /// <summary>Makes one attempt, at a threshold as close to the goal as seems affordable.</summary>
    /// <param name="unavailabilities">The probability that each component is down.</param>
    /// <param name="goalThreshold">The threshold to reach in the end, perhaps over several attempts.</param>
    /// <param name="maxBytes">The memory that the attempt may use.</param>
    /// <param name="budget">Stops the attempt. A stopped attempt counts no work and changes no prediction.</param>
    public BuildResult RunNextAttempt(
        double[] unavailabilities,
        double goalThreshold,
        long maxBytes,
        CancellationToken budget
    )
    {
        var threshold = ChooseNextThreshold(goalThreshold);
        var maxWork = (long)Math.Min(GetWorkLimit(goalThreshold), long.MaxValue / 2);
        var result = builder.Build(unavailabilities, threshold, new BuildLimits(maxWork, maxBytes, budget));
        if (result.Bounds is { } bounds)
        {
            RecordSuccess(threshold, bounds, result.Work);
        }
        else if (budget.IsCancellationRequested)
        {
            return result with { Work = 0 };
        }
        else
        {
            RecordFailure(threshold, result.IsOutOfMemory);
        }

        TotalWork += result.Work + 1;
        return result;
    }

    private double GetWorkLimit(double goalThreshold)
    {
        if (!HasFinishedAnAttempt)
        {
            return firstWorkLimit * Math.Pow(RetryWorkFactor, _consecutiveFailures);
        }

        var limitFromPrediction = Math.Min(AllowedOverrun * PredictNextWork(goalThreshold), ModerateWork);
        var limitFromGrowth = AllowedOverrun * WorkGrowth * LastWork;
        return Math.Max(limitFromPrediction, limitFromGrowth) * FailureBackoff;
    }

    private double ChooseNextThreshold(double goalThreshold)
    {
        if (!HasFinishedAnAttempt)
        {
            return Threshold;
        }

        // Small attempts cost almost nothing, so they may grow faster.
        var growth = Math.Max(WorkGrowth, SmallWork / LastWork);
        var cautiousThreshold = Threshold * Math.Max(MinCautiousStepRatio, Math.Pow(growth, -1 / _workExponent));

        // A step that would come within a factor of ten of the goal goes all the way.
        var isGoalInReach =
            _consecutiveFailures == 0
            && goalThreshold > 0
            && (goalThreshold > cautiousThreshold / 10 || IsWorthSkippingTo(goalThreshold));
        var wanted = isGoalInReach ? goalThreshold : Math.Max(goalThreshold, cautiousThreshold);
        var threshold = Math.Min(Threshold * MaxStepRatio, wanted);

        // After a failure, bisect on a logarithmic scale between the threshold that worked and the one that did not.
        return threshold <= _failedThreshold ? Math.Sqrt(Threshold) * Math.Sqrt(_failedThreshold) : threshold;
    }

    // On a narrow frontier the work levels off as the possible states run out, so the power law overstates it. A
    // builder that has been cheap so far may therefore go further than the prediction would allow.
    private bool IsWorthSkippingTo(double goalThreshold)
    {
        var hasBeenCheap = LastWork < ModerateWork / 8;
        var maxPredictedWork = (hasBeenCheap ? 50 : 10) * ModerateWork;
        return Threshold < FineThreshold && PredictWorkAt(goalThreshold) < maxPredictedWork;
    }

    private void RecordSuccess(double threshold, Bounds bounds, long work)
    {
        if (HasFinishedAnAttempt)
        {
            var logStep = Math.Log(Threshold / threshold);
            _gapExponent = Math.Clamp(Math.Log(LastBounds.Gap / bounds.Gap) / logStep, MinGapExponent, 1);
            _workExponent = Math.Clamp(Math.Log(work / LastWork) / logStep, MinWorkExponent, 1);
        }

        Threshold = threshold;
        LastBounds = bounds;
        LastWork = Math.Max(1, work);

        // The work limit grows with each success, so a threshold that failed before comes back into reach.
        _failedThreshold = _failedThreshold < threshold ? _failedThreshold / 4 : 0;
        _consecutiveFailures = 0;
        IsDone = bounds.Gap == 0 || threshold < MinUsefulThreshold;
    }

    private void RecordFailure(double threshold, bool isOutOfMemory)
    {
        var wasSmallStep = HasFinishedAnAttempt && threshold > Threshold / 4;
        IsDone = isOutOfMemory && (threshold > CoarseThreshold || wasSmallStep);
        if (!HasFinishedAnAttempt)
        {
            Threshold = Math.Clamp(RetryThresholdFactor * threshold, MinRetryThreshold, MaxRetryThreshold);
        }

        _failedThreshold = threshold;
        _consecutiveFailures++;
    }
}
