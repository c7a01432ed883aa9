namespace Netfloor.Reliability;

/// <summary>
/// A common-cause failure model. It estimates the extra downtime that a pair suffers because components fail together,
/// which a model of independent components misses.
/// </summary>
internal interface ICommonCauseModel
{
    /// <summary>The number of Monte Carlo samples in each allowance.</summary>
    int SampleCount { get; }

    /// <summary>Whether the model may add downtime to a pair whose figures are all stated, not estimated.</summary>
    bool AppliesToStatedFigures { get; }

    /// <summary>Computes the unavailability to allow for one pair.</summary>
    PairAllowance ComputeAllowance(IJointFailureAnalyzer pair, CancellationToken budget);
}
