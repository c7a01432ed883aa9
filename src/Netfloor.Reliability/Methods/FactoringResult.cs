namespace Netfloor.Reliability.Methods;

/// <summary>The outcome of one branch of the factoring method, given the decisions that led to the branch.</summary>
/// <param name="Cut">The probability of the states in which the pair was found to be cut.</param>
/// <param name="Undecided">The probability of the states that were abandoned.</param>
/// <param name="IsFinished">Whether no state was abandoned.</param>
internal readonly record struct FactoringResult(double Cut, double Undecided, bool IsFinished)
{
    public static FactoringResult Connected { get; } = new(Cut: 0, Undecided: 0, IsFinished: true);

    public static FactoringResult Disconnected { get; } = new(Cut: 1, Undecided: 0, IsFinished: true);

    public static FactoringResult Abandoned { get; } = new(Cut: 0, Undecided: 1, IsFinished: false);

    /// <summary>Weighs the two branches of a split by the probabilities of the component that was split on.</summary>
    public static FactoringResult Combine(
        UpDownProbability pivot,
        FactoringResult ifWorking,
        FactoringResult ifFailed
    ) =>
        new(
            (pivot.Up * ifWorking.Cut) + (pivot.Down * ifFailed.Cut),
            (pivot.Up * ifWorking.Undecided) + (pivot.Down * ifFailed.Undecided),
            ifWorking.IsFinished && ifFailed.IsFinished
        );
}
