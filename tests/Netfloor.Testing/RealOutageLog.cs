using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>A real outage log, whose components are laid out as links. The promises from its first half are held against its second.</summary>
internal sealed class RealOutageLog
{
    private readonly Dictionary<ComponentId, ComponentHistory> _histories;
    private readonly Period _whole;

    private RealOutageLog(string name, int components, int days)
    {
        _whole = new Period(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(days));
        var rows = Rows(name)
            .ToLookup(
                row => row[0],
                row => new Outage(
                    new Period(
                        _whole.Start.AddMinutes(double.Parse(row[1])),
                        _whole.Start.AddMinutes(double.Parse(row[2]))
                    )
                )
            );
        _histories = Enumerable
            .Range(0, components)
            .ToDictionary(
                i => ComponentId.Link($"c{i}"),
                i => new ComponentHistory([_whole], [.. rows[$"c{i}"].OrderBy(outage => outage.Period.Start)])
            );
    }

    /// <summary>For each log and layout, the total downtime that was promised over that which came.</summary>
    public static IEnumerable<(string Log, string Layout, int Pairs, double Ratio)> RunTrials()
    {
        foreach (
            var (name, log) in new[]
            {
                ("bpa", new RealOutageLog("bpa", 472, 365)),
                ("gpu", new RealOutageLog("gpu", 400, 348)),
            }
        )
        {
            foreach (
                var (layout, paths, length) in new[]
                {
                    ("Single links", 1, 1),
                    ("Chains of three", 1, 3),
                    ("Two parallel links", 2, 1),
                    ("Two paths of three", 2, 3),
                }
            )
            {
                var size = paths * length;
                var count = log._histories.Count / size;
                string Node(int i, int step) =>
                    $"p{i / size}{(step == 0 ? "s" : step == length ? "t" : $"m{i % size / length}.{step}")}";
                var links = Enumerable
                    .Range(0, count * size)
                    .Select(i => new LinkSpec($"c{i}", Node(i, i % length), Node(i, (i % length) + 1)));
                yield return (
                    name,
                    layout,
                    count,
                    log.Ratio([.. links], [.. Enumerable.Range(0, count).Select(i => ($"p{i}s", $"p{i}t"))])
                );
            }

            if (name == "bpa")
            {
                var links = Rows("bpa-links").Select(row => new LinkSpec(row[0], row[1], row[2])).ToList();
                var parallel = links
                    .GroupBy(link =>
                        string.CompareOrdinal(link.From, link.To) < 0 ? (link.From, link.To) : (link.To, link.From)
                    )
                    .Where(same => same.Count() > 1)
                    .ToList();
                yield return (
                    name,
                    "Its own parallel circuits",
                    parallel.Count,
                    log.Ratio(links, [.. parallel.Select(same => same.Key)], maxHops: 1)
                );
                yield return (
                    name,
                    "Their ends, over its whole network",
                    parallel.Count,
                    log.Ratio(links, [.. parallel.Select(same => same.Key)])
                );
            }
        }
    }

    private static IEnumerable<string[]> Rows(string name) =>
        File.ReadLines(Prerequisites.RequireSharedData($"outages/{name}.csv")).Skip(1).Select(line => line.Split(','));

    private double Ratio(List<LinkSpec> links, List<(string From, string To)> ends, int? maxHops = null)
    {
        var middle = _whole.Start + ((_whole.End - _whole.Start) / 2);
        var model = new NetworkHistory(
            _histories,
            new CountingRules(new Period(_whole.Start, middle)),
            0.95,
            CoversNodes: false
        ).BuildModel(new([], links, []));
        var replay = new Replay(model.Network, _histories, new CountingRules(new Period(middle, _whole.End)));
        var pairs = ends.ConvertAll(end => new Pair("p")
            {
                From = [end.From],
                To = [end.To],
                MaxHops = maxHops,
            })
            .AsParallel();
        return pairs.Sum(pair => SimulatedHistory.SolveMaxUnavailability(model, pair))
            / pairs.Sum(pair => replay.Of(pair, default).Unavailability.Value);
    }
}
