using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// Back-tests the estimator on outage logs of real equipment, from the shared reference data. A log's components are
/// laid out as the links of a network. Bounds that are estimated from the first half of the log are then compared with
/// the downtime in its second half.
/// </summary>
internal sealed class RealOutageLog
{
    private const double Confidence = 0.95;

    private static readonly Layout[] Layouts =
    [
        new("Single links", PathCount: 1, PathLength: 1),
        new("Chains of three", PathCount: 1, PathLength: 3),
        new("Two parallel links", PathCount: 2, PathLength: 1),
        new("Two paths of three", PathCount: 2, PathLength: 3),
    ];

    private readonly string _name;
    private readonly Period _period;
    private readonly Dictionary<ComponentId, ComponentHistory> _histories = [];

    private RealOutageLog(string name, int componentCount, int days)
    {
        _name = name;
        _period = new Period(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(days));

        // A row has a component's name, and the outage's start and end in minutes from the start of the log.
        DateTimeOffset ParseTime(string minutes) => _period.Start.AddMinutes(double.Parse(minutes));
        var outagesByComponent = ReadCsvRows(name)
            .ToLookup(row => row[0], row => new Outage(new Period(ParseTime(row[1]), ParseTime(row[2]))));
        for (var i = 0; i < componentCount; i++)
        {
            var outages = outagesByComponent[$"c{i}"].OrderBy(outage => outage.Period.Start);
            _histories[ComponentId.Link($"c{i}")] = new ComponentHistory([_period], [.. outages]);
        }
    }

    /// <summary>
    /// For each log and layout, gives the ratio of the total promised downtime to the actual downtime.
    /// </summary>
    public static IEnumerable<(string Log, string Layout, int Pairs, double Ratio)> RunTrials()
    {
        var bpa = new RealOutageLog("bpa", componentCount: 472, days: 365);
        var gpu = new RealOutageLog("gpu", componentCount: 400, days: 348);
        foreach (var layout in Layouts)
        {
            yield return bpa.RunTrial(layout);
        }

        // Only this log comes with the real topology of its links.
        var links = ReadCsvRows("bpa-links").Select(row => new LinkSpec(row[0], row[1], row[2])).ToList();
        var ends = FindEndsOfParallelLinks(links);
        yield return (bpa._name, "Its own parallel circuits", ends.Count, bpa.BackTest(links, ends, maxHops: 1));
        yield return (bpa._name, "Their ends, over its whole network", ends.Count, bpa.BackTest(links, ends));

        foreach (var layout in Layouts)
        {
            yield return gpu.RunTrial(layout);
        }
    }

    private static IEnumerable<string[]> ReadCsvRows(string name) =>
        File.ReadLines(Prerequisites.RequireSharedData($"outages/{name}.csv")).Skip(1).Select(line => line.Split(','));

    private static List<(string From, string To)> FindEndsOfParallelLinks(List<LinkSpec> links)
    {
        static (string From, string To) GetSortedEnds(LinkSpec link) =>
            string.CompareOrdinal(link.From, link.To) < 0 ? (link.From, link.To) : (link.To, link.From);

        return [.. links.GroupBy(GetSortedEnds).Where(group => group.Count() > 1).Select(group => group.Key)];
    }

    /// <summary>Uses the components, in order, as the links of as many separate copies of the layout as fit.</summary>
    private (string Log, string Layout, int Pairs, double Ratio) RunTrial(Layout layout)
    {
        var pairCount = _histories.Count / (layout.PathCount * layout.PathLength);
        var links = new List<LinkSpec>();
        var ends = new List<(string From, string To)>();
        for (var pair = 0; pair < pairCount; pair++)
        {
            var source = $"p{pair}s";
            var target = $"p{pair}t";
            ends.Add((source, target));
            for (var path = 0; path < layout.PathCount; path++)
            {
                var innerNodes = Enumerable.Range(1, layout.PathLength - 1).Select(hop => $"p{pair}m{path}.{hop}");
                string[] nodes = [source, .. innerNodes, target];
                for (var hop = 0; hop < layout.PathLength; hop++)
                {
                    links.Add(new LinkSpec($"c{links.Count}", nodes[hop], nodes[hop + 1]));
                }
            }
        }

        return (_name, layout.Name, pairCount, BackTest(links, ends));
    }

    /// <summary>Returns the sum of the pairs' bounds on unavailability over the sum of their actual values.</summary>
    private double BackTest(List<LinkSpec> links, List<(string From, string To)> pairEnds, int? maxHops = null)
    {
        var middle = _period.Start + ((_period.End - _period.Start) / 2);
        var firstHalf = new CountingRules(new Period(_period.Start, middle));
        var secondHalf = new CountingRules(new Period(middle, _period.End));
        var history = new NetworkHistory(_histories, firstHalf, Confidence, CoversNodes: false);
        var model = history.BuildModel(new NetworkSpec([], links, []));
        var replay = new Replay(model.Network, _histories, secondHalf);
        var pairs = pairEnds.ConvertAll(ends => new Pair("p")
        {
            From = [ends.From],
            To = [ends.To],
            MaxHops = maxHops,
        });
        var promised = pairs.AsParallel().Sum(pair => SimulatedHistory.SolveMaxUnavailability(model, pair));
        var actual = pairs.AsParallel().Sum(pair => replay.Of(pair, CancellationToken.None).Unavailability.Value);
        return promised / actual;
    }

    /// <summary>A pair's two ends, joined by disjoint paths of equal length.</summary>
    private sealed record Layout(string Name, int PathCount, int PathLength);
}
