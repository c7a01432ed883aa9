namespace Netfloor.Analysis.Tests.Planning;

/// <summary>Checks the steps and plans that the <c>advise</c> command gives for example networks.</summary>
public sealed class AdviceTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task On_a_large_ring_the_plan_takes_the_cheap_link_that_serves_both_pairs()
    {
        const int RingSize = 200;
        const string Pairs = "pairs: [{from: n0, to: n100, target: 99.999%}, {from: n1, to: n99, target: 99.999%}]";
        var nodes = Enumerable.Range(0, RingSize).ToList();
        var ringLinks = nodes.Select(i => $"  - {{from: n{i}, to: n{(i + 1) % RingSize}, availability: 99.99%}}\n");
        var networkFile = _scratch.Write("ring.yaml", $"links:\n{string.Concat(ringLinks)}{Pairs}");

        // The candidates are many short chords, an expensive direct link, and a cheap link close to both pairs' ends.
        var shortChords = string.Concat(nodes.Select(i => $"n{i},n{(i + 7) % RingSize},5\n"));
        var candidateFile = _scratch.Write("candidates.csv", $"from,to,cost\n{shortChords}n0,n100,90\nn3,n98,10\n");
        var plannedFile = _scratch.PathOf("after.yaml");
        string[] options = ["--candidates", candidateFile, "--link-availability", "99.9%", "--write", plannedFile];

        var advice = await CommandRun.NetfloorJsonAsync(["advise", networkFile, .. options]);
        Assert.Equal("link:n0--n100", (string)advice["pairs"][0]["steps"][0]["component"]);

        var adviceForLowTarget = await CommandRun.NetfloorJsonAsync("advise", networkFile, "--target", "99.9%");
        Assert.Equal(RingSize, adviceForLowTarget["pairs"][0]["single_failures"].AsArray().Count);

        var step = Assert.Single(advice["plan"]["steps"].Items());
        Assert.Equal("link:n3--n98", (string)step["component"]);
        Assert.Equal(10, (int)advice["plan"]["cost"]);
        Assert.True((bool)advice["plan"]["meets_targets"]);

        var analysis = await CommandRun.NetfloorJsonAsync("analyze", plannedFile);
        Assert.Equal(
            step["pairs"].Items().Select(pair => pair["after"].Number()),
            analysis["pairs"].Items().Select(pair => pair["lower_bound"].Number())
        );
    }

    [Fact]
    public async Task An_unreachable_target_is_reported()
    {
        const string Network = """
            nodes: [{name: a, availability: 99%}]
            links: [{from: a, to: b, availability: 99%}]
            pairs: [{name: p, from: a, to: b, target: 99.999%}]
            """;
        var run = await CommandRun.NetfloorAsync("advise", _scratch.Write("network.yaml", Network));
        Assert.Contains(
            "No plan was found that meets all targets. Even after these steps, still short: p.",
            run.AssertSucceeded().Output
        );
    }

    [Fact]
    public async Task Advice_on_estimated_figures_starts_from_the_bound_with_its_margin()
    {
        var networkFile = _scratch.Write("network.csv", "from,to\na,b\nb,c\n");
        var outageFile = _scratch.Write("outages.csv", "component,start,end\n");
        string[] period = ["--since", "2025-01-01", "--until", "2026-01-01"];
        string[] arguments = [networkFile, "--pair", "a", "c", "--outages", outageFile, .. period];

        var advice = (await CommandRun.NetfloorJsonAsync(["advise", .. arguments]))["pairs"][0];
        var analysis = (await CommandRun.NetfloorJsonAsync(["analyze", .. arguments]))["pairs"][0];
        Assert.Equal(analysis["lower_bound"].Number(), advice["lower_bound"].Number());

        var actions = advice["steps"].Items().Select(step => (string)step["action"]);
        Assert.Equal(["add", "improve", "repair"], actions.Distinct().Order());
    }
}
