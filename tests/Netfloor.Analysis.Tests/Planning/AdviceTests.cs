using System.Text.Json.Nodes;
using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Planning;

public sealed class AdviceTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_first_step_is_the_best_by_exhaustive_search_and_every_after_is_what_analyze_gives() =>
        RandomCase.ForAll(60, given =>
        {
            var (network, pair, figures) = (given.Network, given.Pair, given.Figures);
            var candidates = network
                .Nodes.Zip(network.Nodes.Reverse())
                .Take(network.Nodes.Count / 2)
                .Select((ends, i) => new Link($"new{i}", ends.First.Name, ends.Second.Name))
                .ToList();
            var (file, offered) = (
                Write(given),
                _scratch.Write(
                    "offered.csv",
                    "name,from,to,unavailability\n"
                        + string.Concat(candidates.Select(link => $"{link.Name},{link.From},{link.To},0.2\n"))
                )
            );
            var steps = CommandRun
                .NetfloorJsonAsync("advise", file, "--candidates", offered)
                .Result["pairs"][0]["steps"]
                .Items()
                .ToList();

            var options = network
                .Components.Select(id => new Figures(network, other =>
                    other == id && figures[id].Unavailability is < 1 and var q
                        ? new Figure(q / (q + (10 * (1 - q))))
                        : figures[other]
                ))
                .Concat(
                    candidates.Select(link => new Figures(
                        new Network(network.Nodes, [.. network.Links, link], network.RiskGroups),
                        id => network.Contains(id) ? figures[id] : new Figure(0.2)
                    ))
                )
                .Concat(
                    network
                        .RiskGroups.Where(group => figures[ComponentId.Group(group)].Unavailability < 1)
                        .Select(group => Separated(figures, group))
                );
            var (before, best) = (
                new BruteForce(figures, pair).Unavailability,
                options.Min(changed => new BruteForce(changed, pair).Unavailability)
            );
            Assert.Equal(1 - best, steps.Count > 0 ? steps[0]["after"].Number() : 1 - before, 2e-9 * best + 1e-13);
            Assert.All(steps, step =>
                Assert.Equal(
                    step["after"].Number(),
                    CommandRun
                        .NetfloorJsonAsync("analyze", Changed(file, step))
                        .Result["pairs"][0]["lower_bound"]
                        .Number(),
                    1e-14
                )
            );
        });

    [Fact]
    public void The_failures_are_those_that_brute_force_finds() => RandomCase.ForAll(150, given =>
        {
            double With(params ComponentId[] down) =>
                new BruteForce(given.Figures.WithDown(down), given.Pair).Unavailability;
            var allowed = Math.Round(3.1 * With(), 12) + 1.37e-12;
            if (allowed < 0.9)
            {
                var advice = CommandRun
                    .NetfloorJsonAsync(
                        "advise",
                        Write(given),
                        "--target",
                        $"{1 - (decimal)allowed}",
                        "--limit",
                        "100",
                        "--max-steps",
                        "0",
                        "--actions",
                        "repair"
                    )
                    .Result["pairs"][0];
                var fallible = given
                    .Network.Components.Where(id =>
                        given.Figures[id].Unavailability is > 0 and < 1
                        && !(given.Pair.ExcludeEndpoints && given.Pair.Ends.Contains(id.Name))
                    )
                    .ToList();
                var (singles, others) = (
                    fallible.FindAll(id => With(id) > allowed),
                    fallible.FindAll(id => With(id) <= allowed)
                );
                IEnumerable<string> Listed(string key) =>
                    advice[key]
                        .Items()
                        .Select(failure =>
                            string.Join(' ', failure["components"].Strings().Order(StringComparer.Ordinal))
                        )
                        .Order();
                Assert.Equal(singles.Select(id => $"{id}").Order(), Listed("single_failures"));
                Assert.Equal(
                    others
                        .SelectMany((_, i) => others.Take(i), (a, b) => new[] { a, b })
                        .Where(two => With(two) > allowed)
                        .Select(BruteForce.FormatSet)
                        .Order(),
                    Listed("double_failures")
                );
            }
        });

    [Fact]
    public async Task On_a_large_ring_the_plan_takes_the_cheap_link_that_serves_both_pairs()
    {
        var ring = string.Concat(
            Enumerable.Range(0, 200).Select(i => $"  - {{from: n{i}, to: n{(i + 1) % 200}, availability: 99.99%}}\n")
        );
        var file = _scratch.Write(
            "ring.yaml",
            $"links:\n{ring}pairs: [{{from: n0, to: n100, target: 99.999%}}, {{from: n1, to: n99, target: 99.999%}}]"
        );
        var offered = _scratch.Write(
            "offered.csv",
            "from,to,cost\n"
                + string.Concat(Enumerable.Range(0, 200).Select(i => $"n{i},n{(i + 7) % 200},5\n"))
                + "n0,n100,90\nn3,n98,10\n"
        );
        var advice = await CommandRun.NetfloorJsonAsync(
            "advise",
            file,
            "--candidates",
            offered,
            "--link-availability",
            "99.9%",
            "--write",
            _scratch.PathOf("after.yaml")
        );
        Assert.Equal("link:n0--n100", (string)advice["pairs"][0]["steps"][0]["component"]);
        Assert.Equal(
            200,
            (await CommandRun.NetfloorJsonAsync("advise", file, "--target", "99.9%"))["pairs"]
                [0]["single_failures"]
                .AsArray()
                .Count
        );

        var step = Assert.Single(advice["plan"]["steps"].Items());
        Assert.Equal(
            ("link:n3--n98", 10, true),
            ((string)step["component"], (int)advice["plan"]["cost"], (bool)advice["plan"]["meets_targets"])
        );
        Assert.Equal(
            step["pairs"].Items().Select(pair => pair["after"].Number()),
            (await CommandRun.NetfloorJsonAsync("analyze", _scratch.PathOf("after.yaml")))["pairs"]
                .Items()
                .Select(pair => pair["lower_bound"].Number())
        );
    }

    [Fact]
    public async Task A_target_out_of_reach_is_said_to_be()
    {
        var file = _scratch.Write(
            "n.yaml",
            "nodes: [{name: a, availability: 99%}]\nlinks: [{from: a, to: b, availability: 99%}]\npairs: [{name: p, from: a, to: b, target: 99.999%}]"
        );
        Assert.Contains(
            "No plan was found that meets all targets. Even after these steps, still short: p.",
            (await CommandRun.NetfloorAsync("advise", file)).AssertSucceeded().Output
        );
    }

    [Fact]
    public async Task Advice_on_estimated_figures_starts_from_the_bound_with_its_margin()
    {
        string[] study =
        [
            _scratch.Write("n.csv", "from,to\na,b\nb,c\n"),
            "--pair",
            "a",
            "c",
            "--outages",
            _scratch.Write("o.csv", "component,start,end\n"),
            "--since",
            "2025-01-01",
            "--until",
            "2026-01-01",
        ];
        var advice = (await CommandRun.NetfloorJsonAsync(["advise", .. study]))["pairs"][0];
        Assert.Equal(
            (await CommandRun.NetfloorJsonAsync(["analyze", .. study]))["pairs"][0]["lower_bound"].Number(),
            advice["lower_bound"].Number()
        );
        Assert.Equal(
            ["add", "improve", "repair"],
            advice["steps"].Items().Select(step => (string)step["action"]).Distinct().Order()
        );
    }

    private static Figures Separated(Figures figures, string group)
    {
        string[] Own(string member, IReadOnlyList<string> groups) =>
            [.. groups.Select(other => other == group ? $"{group}/{member}" : other)];
        var (nodes, links) = (
            figures.Network.Nodes.Select(n => n with { RiskGroups = Own(n.Name, n.RiskGroups) }).ToList(),
            figures.Network.Links.Select(l => l with { RiskGroups = Own(l.Name, l.RiskGroups) }).ToList()
        );
        var network = new Network(
            nodes,
            links,
            nodes.SelectMany(node => node.RiskGroups).Concat(links.SelectMany(link => link.RiskGroups)).Distinct()
        );
        return new Figures(network, id => figures[id with { Name = id.Name.Split('/')[0] }]);
    }

    private string Write(RandomCase given)
    {
        var spec = new NetworkSpec(
            [.. given.Network.Nodes.Select(node => new NodeSpec(node.Name) { RiskGroups = node.RiskGroups })],
            [
                .. given.Network.Links.Select(link => new LinkSpec(link.Name, link.From, link.To)
                {
                    Directed = link.Directed,
                    RiskGroups = link.RiskGroups,
                }),
            ],
            [.. given.Network.RiskGroups.Select(group => new GroupSpec(group))]
        );
        spec = spec.MapComponents(component =>
            component with
            {
                Unavailability = given.Figures[component.Id].Unavailability,
                RepairTime = TimeSpan.FromHours(1),
            }
        );
        return _scratch.Write(
            "case.json",
            NetworkSpecWriter.ToJson(spec with { Pairs = [new PairSpec(given.Pair, false, 0)] }).ToJsonString()
        );
    }

    /// <summary>The file with a step's entries put in, as a user would.</summary>
    private string Changed(string file, JsonNode step)
    {
        var network = JsonNode.Parse(File.ReadAllText(file));
        foreach (var (list, entries) in step["changes"].AsObject())
        {
            network[list] = new JsonArray([
                .. entries
                    .Items()
                    .UnionBy(network[list].Items(), entry => (string)entry["name"])
                    .Select(entry => entry.DeepClone()),
            ]);
        }

        return _scratch.Write("changed.json", network.ToJsonString());
    }
}
