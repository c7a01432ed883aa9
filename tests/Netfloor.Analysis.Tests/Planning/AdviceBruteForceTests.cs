using System.Text.Json.Nodes;
using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Planning;

/// <summary>Checks the <c>advise</c> command against brute-force enumeration, on small random networks.</summary>
public sealed class AdviceBruteForceTests : IDisposable
{
    private const double CandidateUnavailability = 0.2;

    // This is the default of the option --improve-by.
    private const double ImprovementFactor = 10;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_first_step_is_the_best_possible_and_each_step_gives_the_bound_that_it_claims() =>
        RandomCase.ForAll(60, testCase =>
        {
            var candidates = CreateCandidateLinks(testCase.Network);
            var networkFile = WriteNetwork(testCase);
            var advice = RunForFirstPair("advise", networkFile, "--candidates", WriteCandidates(candidates));
            var steps = advice["steps"].Items().ToList();

            var before = new BruteForce(testCase.Figures, testCase.Pair).Unavailability;
            var best = ApplyEachPossibleStep(testCase.Figures, candidates)
                .Min(changed => new BruteForce(changed, testCase.Pair).Unavailability);
            var advisedAvailability = steps.Count > 0 ? steps[0]["after"].Number() : 1 - before;
            Assert.Equal(1 - best, advisedAvailability, tolerance: (2e-9 * best) + 1e-13);
            Assert.All(steps, step =>
            {
                var analysis = RunForFirstPair("analyze", WriteNetworkAfterStep(networkFile, step));
                Assert.Equal(step["after"].Number(), analysis["lower_bound"].Number(), tolerance: 1e-14);
            });
        });

    [Fact]
    public void The_failures_are_those_that_brute_force_finds() => RandomCase.ForAll(150, testCase =>
        {
            double SolveWithDown(params ComponentId[] down) =>
                new BruteForce(testCase.Figures.WithDown(down), testCase.Pair).Unavailability;

            // The pair meets this target. The irregular offset keeps any failure from landing exactly on it.
            var targetUnavailability = Math.Round(3.1 * SolveWithDown(), 12) + 1.37e-12;
            if (targetUnavailability >= 0.9)
            {
                return;
            }

            string[] options = ["--limit", "100", "--max-steps", "0", "--actions", "repair"];
            var target = $"{1 - (decimal)targetUnavailability}";
            var advice = RunForFirstPair(["advise", WriteNetwork(testCase), "--target", target, .. options]);

            var fallible = testCase
                .Network.Components.Where(id => testCase.Figures[id].Unavailability is > 0 and < 1)
                .Where(id => !(testCase.Pair.ExcludeEndpoints && testCase.Pair.Ends.Contains(id.Name)))
                .ToList();
            var harmfulAlone = fallible.FindAll(id => SolveWithDown(id) > targetUnavailability);
            var harmlessAlone = fallible.Except(harmfulAlone).ToList();
            var harmfulTogether = harmlessAlone
                .SelectMany((_, i) => harmlessAlone.Take(i), (first, second) => new[] { first, second })
                .Where(down => SolveWithDown(down) > targetUnavailability);
            Assert.Equal(harmfulAlone.Select(id => $"{id}").Order(), FormatFailures(advice["single_failures"]));
            Assert.Equal(
                harmfulTogether.Select(BruteForce.FormatSet).Order(),
                FormatFailures(advice["double_failures"])
            );
        });

    private static JsonNode RunForFirstPair(params string[] arguments) =>
        CommandRun.NetfloorJsonAsync(arguments).Result["pairs"][0];

    private static IEnumerable<string> FormatFailures(JsonNode failures) =>
        failures
            .Items()
            .Select(failure => string.Join(' ', failure["components"].Strings().Order(StringComparer.Ordinal)))
            .Order();

    /// <summary>Joins the first node to the last, the second to the second last, and so on.</summary>
    private static List<Link> CreateCandidateLinks(Network network) =>
        [
            .. network
                .Nodes.Zip(network.Nodes.Reverse())
                .Take(network.Nodes.Count / 2)
                .Select((ends, i) => new Link($"new{i}", ends.First.Name, ends.Second.Name)),
        ];

    /// <summary>
    /// Returns the figures after each single step: improving a component, adding a link or separating a group.
    /// </summary>
    private static IEnumerable<Figures> ApplyEachPossibleStep(Figures figures, List<Link> candidates)
    {
        var network = figures.Network;
        var groupsNotAlwaysDown = network.RiskGroups.Where(group =>
            figures[ComponentId.Group(group)].Unavailability < 1
        );
        return
        [
            .. network.Components.Select(id => ImproveComponent(figures, id)),
            .. candidates.Select(link => AddLink(figures, link)),
            .. groupsNotAlwaysDown.Select(group => SeparateGroup(figures, group)),
        ];
    }

    private static Figures ImproveComponent(Figures figures, ComponentId component)
    {
        var unavailability = figures[component].Unavailability;
        var improved = new Figure(unavailability / (unavailability + (ImprovementFactor * (1 - unavailability))));
        return new Figures(figures.Network, id => id == component ? improved : figures[id]);
    }

    private static Figures AddLink(Figures figures, Link link)
    {
        var network = figures.Network;
        var extended = new Network(network.Nodes, [.. network.Links, link], network.RiskGroups);
        return new Figures(extended, id => network.Contains(id) ? figures[id] : new Figure(CandidateUnavailability));
    }

    /// <summary>Gives each member its own copy of the group, named GROUP/MEMBER, with the group's figure.</summary>
    private static Figures SeparateGroup(Figures figures, string group)
    {
        string[] UseOwnCopy(string member, IReadOnlyList<string> groups) =>
            [.. groups.Select(name => name == group ? $"{group}/{member}" : name)];

        var nodes = figures
            .Network.Nodes.Select(node => node with { RiskGroups = UseOwnCopy(node.Name, node.RiskGroups) })
            .ToList();
        var links = figures
            .Network.Links.Select(link => link with { RiskGroups = UseOwnCopy(link.Name, link.RiskGroups) })
            .ToList();
        var groups = nodes.SelectMany(node => node.RiskGroups).Union(links.SelectMany(link => link.RiskGroups));
        return new Figures(new Network(nodes, links, groups), id => figures[id with { Name = id.Name.Split('/')[0] }]);
    }

    private string WriteCandidates(List<Link> candidates)
    {
        var rows = candidates.Select(link => $"{link.Name},{link.From},{link.To},{CandidateUnavailability}\n");
        return _scratch.Write("candidates.csv", "name,from,to,unavailability\n" + string.Concat(rows));
    }

    private string WriteNetwork(RandomCase testCase)
    {
        var network = testCase.Network;
        var nodes = network.Nodes.Select(node => new NodeSpec(node.Name) { RiskGroups = node.RiskGroups });
        var links = network.Links.Select(link => new LinkSpec(link.Name, link.From, link.To)
        {
            Directed = link.Directed,
            RiskGroups = link.RiskGroups,
        });
        var groups = network.RiskGroups.Select(group => new GroupSpec(group));
        var spec = new NetworkSpec([.. nodes], [.. links], [.. groups]).MapComponents(component =>
            component with
            {
                Unavailability = testCase.Figures[component.Id].Unavailability,
                RepairTime = TimeSpan.FromHours(1),
            }
        );
        spec = spec with { Pairs = [new PairSpec(testCase.Pair, AmongAll: false, Line: 0)] };
        return _scratch.Write("case.json", NetworkSpecWriter.ToJson(spec).ToJsonString());
    }

    /// <summary>Merges a step's entries into a copy of the network file, as a user would.</summary>
    private string WriteNetworkAfterStep(string networkFile, JsonNode step)
    {
        var network = JsonNode.Parse(File.ReadAllText(networkFile));
        foreach (var (section, changedEntries) in step["changes"].AsObject())
        {
            var merged = changedEntries.Items().UnionBy(network[section].Items(), entry => (string)entry["name"]);
            network[section] = new JsonArray([.. merged.Select(entry => entry.DeepClone())]);
        }

        return _scratch.Write("changed.json", network.ToJsonString());
    }
}
