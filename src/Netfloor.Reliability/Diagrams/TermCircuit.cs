namespace Netfloor.Reliability.Diagrams;

/// <summary>The series-parallel expressions, called terms, that the nodes of one decision diagram branch on.</summary>
/// <remarks>
/// Terms are numbered so that they can be evaluated in order: first <see cref="PerfectTerm"/>, then the leaves, and
/// then the joins.
/// </remarks>
/// <param name="Leaves">The component that each leaf stands for.</param>
/// <param name="Joins">The series and parallel combinations, each of two terms with lower numbers.</param>
internal sealed record TermCircuit(int[] Leaves, TermJoin[] Joins)
{
    /// <summary>The number of the term that never fails.</summary>
    public const int PerfectTerm = 0;

    public const int FirstLeaf = 1;

    public int FirstJoin => FirstLeaf + Leaves.Length;

    public int Count => FirstJoin + Joins.Length;

    public int GetComponent(int leafTerm) => Leaves[leafTerm - FirstLeaf];

    public TermJoin GetJoin(int joinTerm) => Joins[joinTerm - FirstJoin];

    /// <summary>Returns each term's probabilities, given each component's unavailability.</summary>
    public UpDownProbability[] ComputeProbabilities(double[] unavailabilities)
    {
        var probabilities = new UpDownProbability[Count];
        FillProbabilities(unavailabilities, probabilities);
        return probabilities;
    }

    /// <summary>Writes each term's probabilities to an array of at least <see cref="Count"/> entries.</summary>
    public void FillProbabilities(double[] unavailabilities, UpDownProbability[] probabilities)
    {
        probabilities[PerfectTerm] = UpDownProbability.Perfect;
        for (var term = FirstLeaf; term < FirstJoin; term++)
        {
            probabilities[term] = UpDownProbability.FromUnavailability(unavailabilities[GetComponent(term)]);
        }

        for (var term = FirstJoin; term < Count; term++)
        {
            probabilities[term] = GetJoin(term).Evaluate(probabilities);
        }
    }
}
