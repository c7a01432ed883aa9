using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Tests.Diagrams;

/// <summary>Checks the SIMD evaluation of a diagram under many samples against evaluating one at a time.</summary>
public class BatchEvaluationTests
{
    /// <remarks>
    /// With many layers the samples take several blocks, and a layer may branch on a term that is also part of another.
    /// </remarks>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 13)]
    [InlineData(40, 515)]
    [InlineData(2500, 21)]
    public void Each_sample_gets_the_result_that_it_would_get_alone(int layerCount, int sampleCount)
    {
        var random = new Random(layerCount);
        var componentCount = 3 * layerCount;
        var diagram = CreateRandomChain(random, layerCount, componentCount);
        var samplesByComponent = new double[componentCount][];
        for (var component = 0; component < componentCount; component++)
        {
            // Every fifth component has one value for all samples.
            var length = component % 5 == 4 ? 1 : sampleCount;
            samplesByComponent[component] =
            [
                .. Enumerable.Range(0, length).Select(_ => random.NextDouble() / componentCount),
            ];
        }

        var (min, max) = BatchEvaluator.Evaluate(diagram, sampleCount, component => samplesByComponent[component]);

        Assert.Equal(sampleCount, min.Length);
        Assert.Equal(sampleCount, max.Length);
        Assert.All(Enumerable.Range(0, sampleCount), sample =>
        {
            var alone = diagram.Evaluate(
                Array.ConvertAll(samplesByComponent, values => values[sample % values.Length])
            );
            Assert.Equal(1, min[sample] / alone.Min, 1e-12);
            Assert.Equal(1, max[sample] / alone.Max, 1e-12);
        });
    }

    /// <summary>Creates a diagram with one node in each layer, which branches on a random term.</summary>
    private static DecisionDiagram CreateRandomChain(Random random, int layerCount, int componentCount)
    {
        var terms = new SeriesParallelTerms(componentCount);
        var allTerms = Enumerable.Range(0, componentCount).ToList();
        int PickTerm() => allTerms[random.Next(allTerms.Count)];

        for (var join = 0; join < componentCount; join++)
        {
            var isSeries = random.Next(2) == 0;
            allTerms.Add(isSeries ? terms.Series(PickTerm(), PickTerm()) : terms.Parallel(PickTerm(), PickTerm()));
        }

        const int FirstNodeOfNextLayer = DecisionDiagram.SinkCount;
        var layers = new List<DiagramLayer>();
        for (var depth = 0; depth < layerCount; depth++)
        {
            var ifWorking = depth + 1 < layerCount ? FirstNodeOfNextLayer : DecisionDiagram.Connected;
            var ifFailed = depth % 3 == 2 ? DecisionDiagram.Undecided : DecisionDiagram.Cut;
            layers.Add(new DiagramLayer([PickTerm()], [ifWorking, ifFailed]));
        }

        return new DecisionDiagram(terms, layers, BoundSides.Both);
    }
}
