using System.Buffers;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Components joined in series and in parallel. A term is a number: a component's own, or that of a join of two earlier terms.</summary>
/// <remarks>Each term is used in at most one join, so that the terms that remain fail independently.</remarks>
internal sealed class SeriesParallelTerms(int components)
{
    /// <summary>What never fails.</summary>
    public const int Perfect = -1;

    private readonly List<TermJoin> _joins = [];

    public int Series(int a, int b) =>
        a == Perfect ? b
        : b == Perfect ? a
        : Add(new TermJoin(a, b, InSeries: true));

    public int Parallel(int a, int b) =>
        a == Perfect || b == Perfect ? Perfect : Add(new TermJoin(a, b, InSeries: false));

    /// <summary>Just what it takes to work out some terms, numbered anew.</summary>
    /// <param name="roots">The terms. Each is replaced by its number in the circuit.</param>
    public TermCircuit Extract(IEnumerable<int[]> roots)
    {
        var (count, rented) = (components + _joins.Count, ArrayPool<int>.Shared.Rent(components + _joins.Count));
        var numbers = rented.AsSpan(0, count);
        numbers.Clear();
        foreach (var term in roots.SelectMany(terms => terms).Where(term => term != Perfect))
        {
            numbers[term] = 1;
        }

        for (var term = numbers.Length - 1; term >= components; term--)
        {
            numbers[_joins[term - components].A] |= numbers[term];
            numbers[_joins[term - components].B] |= numbers[term];
        }

        var (leaves, joins) = (new List<int>(), new List<TermJoin>());
        for (var term = 0; term < numbers.Length; term++)
        {
            if (numbers[term] != 0)
            {
                numbers[term] = 1 + leaves.Count + joins.Count;
                if (term < components)
                {
                    leaves.Add(term);
                }
                else
                {
                    var (a, b, inSeries) = _joins[term - components];
                    joins.Add(new TermJoin(numbers[a], numbers[b], inSeries));
                }
            }
        }

        foreach (var terms in roots)
        {
            for (var i = 0; i < terms.Length; i++)
            {
                terms[i] = terms[i] == Perfect ? 0 : numbers[terms[i]];
            }
        }

        ArrayPool<int>.Shared.Return(rented);
        return new TermCircuit([.. leaves], [.. joins]);
    }

    /// <summary>Each term's chances, as a function, since <see cref="Perfect"/> is no index.</summary>
    public Func<int, UpDownProbability> ComputeProbabilities(double[] down)
    {
        var chances = new UpDownProbability[components + _joins.Count];
        for (var term = 0; term < chances.Length; term++)
        {
            chances[term] =
                term < components
                    ? UpDownProbability.FromUnavailability(down[term])
                    : _joins[term - components].Of(chances);
        }

        return term => term == Perfect ? UpDownProbability.Perfect : chances[term];
    }

    private int Add(TermJoin join)
    {
        _joins.Add(join);
        return components + _joins.Count - 1;
    }
}

internal readonly record struct TermJoin(int A, int B, bool InSeries)
{
    public UpDownProbability Of(UpDownProbability[] chances) =>
        InSeries
            ? UpDownProbability.Series(chances[A], chances[B])
            : UpDownProbability.Parallel(chances[A], chances[B]);
}

/// <summary>The terms that one diagram decides on. Number 0 never fails, the leaves follow, and then the joins.</summary>
/// <param name="Leaves">The component of each leaf.</param>
/// <param name="Joins">Each refers to earlier numbers.</param>
internal sealed record TermCircuit(int[] Leaves, TermJoin[] Joins)
{
    public int Count => FirstJoin + Joins.Length;

    public int FirstJoin => 1 + Leaves.Length;

    /// <param name="down">By component.</param>
    /// <param name="chances">An array to fill, in place of a new one.</param>
    public UpDownProbability[] ComputeProbabilities(double[] down, UpDownProbability[]? chances = null)
    {
        chances ??= new UpDownProbability[Count];
        for (var term = 0; term < Count; term++)
        {
            chances[term] =
                term == 0 ? UpDownProbability.Perfect
                : term < FirstJoin ? UpDownProbability.FromUnavailability(down[Leaves[term - 1]])
                : Joins[term - FirstJoin].Of(chances);
        }

        return chances;
    }
}
