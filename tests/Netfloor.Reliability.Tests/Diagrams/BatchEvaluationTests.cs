using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Tests.Diagrams;

public class BatchEvaluationTests
{
    /// <summary>With many layers the vectors take several blocks, and a layer may decide on a term that is also part of another.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 13)]
    [InlineData(40, 515)]
    [InlineData(2500, 21)]
    public void Each_vector_gets_what_it_would_alone(int depth, int count)
    {
        var (random, components) = (new Random(depth), 3 * depth);
        var (terms, made) = (new SeriesParallelTerms(components), Enumerable.Range(0, components).ToList());
        int Any() => made[random.Next(made.Count)];
        for (var join = 0; join < components; join++)
        {
            made.Add(random.Next(2) == 0 ? terms.Series(Any(), Any()) : terms.Parallel(Any(), Any()));
        }

        int[] Children(int layer) =>
            [
                layer + 1 < depth ? DecisionDiagram.SinkCount : DecisionDiagram.Connected,
                layer % 3 == 2 ? DecisionDiagram.Undecided : DecisionDiagram.Cut,
            ];
        var diagram = new DecisionDiagram(
            terms,
            [.. Enumerable.Range(0, depth).Select(layer => new DiagramLayer([Any()], Children(layer)))],
            BoundSides.Both
        );
        double[][] down =
        [
            .. Enumerable
                .Range(0, components)
                .Select(c =>
                    Enumerable.Range(0, c % 5 == 4 ? 1 : count).Select(_ => random.NextDouble() / components).ToArray()
                ),
        ];

        var (min, max) = BatchEvaluator.Evaluate(diagram, count, component => down[component]);
        Assert.Equal((count, count), (min.Length, max.Length));
        Assert.All(Enumerable.Range(0, count), vector =>
        {
            var alone = diagram.Evaluate(Array.ConvertAll(down, values => values[vector % values.Length]));
            Assert.Equal(1, min[vector] / alone.Min, 1e-12);
            Assert.Equal(1, max[vector] / alone.Max, 1e-12);
        });
    }
}
