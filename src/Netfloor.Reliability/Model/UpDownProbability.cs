namespace Netfloor.Reliability;

/// <summary>The probabilities of being down and up, kept apart so that neither comes from a subtraction.</summary>
internal readonly record struct UpDownProbability(double Down, double Up)
{
    public static UpDownProbability Perfect { get; } = new(0, 1);

    public static UpDownProbability Failed { get; } = new(1, 0);

    public static UpDownProbability FromUnavailability(double down) => new(down, 1 - down);

    /// <summary>Both must work. They must fail independently.</summary>
    public static UpDownProbability Series(UpDownProbability a, UpDownProbability b) =>
        new(a.Down + (a.Up * b.Down), a.Up * b.Up);

    /// <summary>Either will do. They must fail independently.</summary>
    public static UpDownProbability Parallel(UpDownProbability a, UpDownProbability b) =>
        new(a.Down * b.Down, a.Up + (a.Down * b.Up));

    public static UpDownProbability Series(IEnumerable<int> components, double[] down) =>
        components.Aggregate(Perfect, (chance, component) => Series(chance, FromUnavailability(down[component])));

    public static UpDownProbability Parallel(IEnumerable<int> components, double[] down) =>
        components.Aggregate(Failed, (chance, component) => Parallel(chance, FromUnavailability(down[component])));

    public static UpDownProbability Series(IEnumerable<UpDownProbability> parts) => Fold([.. parts], Perfect, Series);

    public static UpDownProbability Parallel(IEnumerable<UpDownProbability> parts) =>
        Fold([.. parts], Failed, Parallel);

    // By halves, so that rounding error grows with the logarithm of a family's size and not with the size.
    private static UpDownProbability Fold(
        ReadOnlySpan<UpDownProbability> parts,
        UpDownProbability none,
        Func<UpDownProbability, UpDownProbability, UpDownProbability> join
    )
    {
        if (parts.Length <= 1)
        {
            return parts.IsEmpty ? none : parts[0];
        }

        var joined = join(Fold(parts[..(parts.Length / 2)], none, join), Fold(parts[(parts.Length / 2)..], none, join));

        // The larger side is taken from the smaller, whose relative error does not build up over many factors near 1.
        return joined.Down < joined.Up ? FromUnavailability(joined.Down) : joined with { Down = 1 - joined.Up };
    }
}
