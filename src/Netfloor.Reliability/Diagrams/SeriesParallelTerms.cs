using System.Buffers;

namespace Netfloor.Reliability.Diagrams;

/// <summary>
/// Records series and parallel combinations of components as expressions, so that they can be evaluated later under any
/// probabilities.
/// </summary>
/// <remarks>
/// An expression is called a <i>term</i> and goes by a number. A number under the component count is that component,
/// and a higher one is a join of two earlier terms. Callers use each term in at most one join, so that the terms that
/// remain fail independently.
/// </remarks>
internal sealed class SeriesParallelTerms(int componentCount)
{
    /// <summary>The term that never fails.</summary>
    public const int Perfect = -1;

    private const int Unused = 0;
    private const int Used = 1;

    private readonly List<TermJoin> _joins = [];

    private int TermCount => componentCount + _joins.Count;

    /// <summary>Returns a term that works while both of the given terms work.</summary>
    public int Series(int left, int right)
    {
        if (left == Perfect)
        {
            return right;
        }

        return right == Perfect ? left : Add(new TermJoin(left, right, IsSeries: true));
    }

    /// <summary>Returns a term that works while either of the given terms works.</summary>
    public int Parallel(int left, int right) =>
        left == Perfect || right == Perfect ? Perfect : Add(new TermJoin(left, right, IsSeries: false));

    /// <summary>Copies the given terms, and all that they are made of, into a circuit with its own numbering.</summary>
    /// <param name="roots">Arrays of terms. Each entry is replaced in place by its number in the circuit.</param>
    public TermCircuit ExtractCircuit(IEnumerable<int[]> roots)
    {
        // Each entry first says whether the term is used, and then gets the term's new number.
        var rented = ArrayPool<int>.Shared.Rent(TermCount);
        var newNumbers = rented.AsSpan(0, TermCount);
        MarkUsedTerms(roots, newNumbers);

        var leaves = new List<int>();
        var joins = new List<TermJoin>();
        for (var term = 0; term < newNumbers.Length; term++)
        {
            if (newNumbers[term] == Unused)
            {
                continue;
            }

            newNumbers[term] = TermCircuit.FirstLeaf + leaves.Count + joins.Count;
            if (term < componentCount)
            {
                leaves.Add(term);
            }
            else
            {
                var (left, right, isSeries) = _joins[term - componentCount];
                joins.Add(new TermJoin(newNumbers[left], newNumbers[right], isSeries));
            }
        }

        foreach (var terms in roots)
        {
            for (var i = 0; i < terms.Length; i++)
            {
                terms[i] = terms[i] == Perfect ? TermCircuit.PerfectTerm : newNumbers[terms[i]];
            }
        }

        ArrayPool<int>.Shared.Return(rented);
        return new TermCircuit([.. leaves], [.. joins]);
    }

    /// <summary>Evaluates every term, and returns a lookup that also accepts <see cref="Perfect"/>.</summary>
    public Func<int, UpDownProbability> ComputeProbabilities(double[] unavailabilities)
    {
        var probabilities = new UpDownProbability[TermCount];
        for (var term = 0; term < probabilities.Length; term++)
        {
            probabilities[term] =
                term < componentCount
                    ? UpDownProbability.FromUnavailability(unavailabilities[term])
                    : _joins[term - componentCount].Evaluate(probabilities);
        }

        return term => term == Perfect ? UpDownProbability.Perfect : probabilities[term];
    }

    private void MarkUsedTerms(IEnumerable<int[]> roots, Span<int> marks)
    {
        marks.Clear();
        foreach (var term in roots.SelectMany(terms => terms).Where(term => term != Perfect))
        {
            marks[term] = Used;
        }

        // A join's operands have lower numbers, so one pass downwards reaches them all.
        for (var term = marks.Length - 1; term >= componentCount; term--)
        {
            var join = _joins[term - componentCount];
            marks[join.Left] |= marks[term];
            marks[join.Right] |= marks[term];
        }
    }

    private int Add(TermJoin join)
    {
        _joins.Add(join);
        return TermCount - 1;
    }
}
