namespace Netfloor.Reliability;

/// <summary>The probabilities that something is down and that it is up, with their series and parallel rules.</summary>
/// <remarks>
/// Both are stored, so that a tiny one never has to be recovered by subtracting the other from 1. Every rule assumes
/// that its parts fail independently.
/// </remarks>
internal readonly record struct UpDownProbability(double Down, double Up)
{
    public static UpDownProbability Perfect { get; } = new(Down: 0, Up: 1);

    public static UpDownProbability Failed { get; } = new(Down: 1, Up: 0);

    public static UpDownProbability FromUnavailability(double down) => new(down, 1 - down);

    /// <summary>Combines two parts that must both work.</summary>
    public static UpDownProbability Series(UpDownProbability first, UpDownProbability second) =>
        new(first.Down + (first.Up * second.Down), first.Up * second.Up);

    /// <summary>Combines two parts of which either one is enough.</summary>
    public static UpDownProbability Parallel(UpDownProbability first, UpDownProbability second) =>
        new(first.Down * second.Down, first.Up + (first.Down * second.Up));

    /// <summary>Combines components that must all work, such as those of a path.</summary>
    public static UpDownProbability Series(IEnumerable<int> components, double[] unavailabilities) =>
        components.Aggregate(Perfect, (total, component) =>
            Series(total, FromUnavailability(unavailabilities[component]))
        );

    /// <summary>Combines components of which any one is enough, such as those of a cut.</summary>
    public static UpDownProbability Parallel(IEnumerable<int> components, double[] unavailabilities) =>
        components.Aggregate(Failed, (total, component) =>
            Parallel(total, FromUnavailability(unavailabilities[component]))
        );

    /// <summary>Combines any number of parts that must all work, keeping the rounding error small.</summary>
    public static UpDownProbability Series(IEnumerable<UpDownProbability> parts) =>
        CombinePairwise([.. parts], Perfect, Series);

    /// <summary>Combines any number of parts of which one is enough, keeping the rounding error small.</summary>
    public static UpDownProbability Parallel(IEnumerable<UpDownProbability> parts) =>
        CombinePairwise([.. parts], Failed, Parallel);

    // As in pairwise summation, the rounding error grows only with the logarithm of the number of parts.
    private static UpDownProbability CombinePairwise(
        ReadOnlySpan<UpDownProbability> parts,
        UpDownProbability identity,
        Func<UpDownProbability, UpDownProbability, UpDownProbability> combine
    )
    {
        if (parts.Length <= 1)
        {
            return parts.IsEmpty ? identity : parts[0];
        }

        var middle = parts.Length / 2;
        var firstHalf = CombinePairwise(parts[..middle], identity, combine);
        var secondHalf = CombinePairwise(parts[middle..], identity, combine);
        var total = combine(firstHalf, secondHalf);

        // The larger probability is recomputed from the smaller, because error builds up over many factors near 1.
        return total.Down < total.Up ? FromUnavailability(total.Down) : total with { Down = 1 - total.Up };
    }
}
