namespace Netfloor.Formats.Tests.NetworkFiles;

/// <summary>Tests the reading of Graphviz DOT.</summary>
public sealed class DotTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // A link that states no availability has 99%.
    [Theory]
    [InlineData("graph{s--t}", 0.01)]
    [InlineData(
        "// plan\n/* a -- b */ GRAPH \"my net\" {\n# 1\nrankdir=LR; graph [x=1]\n\"s\" -- \"\" + \"t\" }",
        0.01
    )]
    [InlineData("graph { s -- 1.5 -- t }", 0.0199)]
    [InlineData("graph { s -- {a b} -- t }", 0.0199 * 0.0199)]
    [InlineData("graph { s -- a, b -- t }", 0.0199 * 0.0199)]
    [InlineData("graph { s -- t; s -- t }", 0.0001)]
    [InlineData("strict graph { s -- t; t -- s [availability=0.9] }", 0.1)]
    [InlineData("graph { s:p1 -- t:p2:n; t:p2 -- s:p1 }", 0.01)]
    [InlineData("graph { s:e -- t:w; s:e -- t:w }", 0.0001)]
    [InlineData("graph { s -- t; s -- t [style=invis] }", 0.01)]
    [InlineData("graph { subgraph x { edge [availability=\"90%\"]; s -- t } s -- t }", 0.001)]
    [InlineData("graph { node [availability=0.9]; m; node [availability=1]; s -- m -- t [availability=1] }", 0.1)]
    [InlineData("graph { s [label=<<b>a -- b</b>>, tooltip=\"a \\\" ]\"]; s -- t }", 0.01)]
    [InlineData("digraph { t -> s }", 1)]
    [InlineData("digraph { s -> t; t -> s }", 0.01)]
    [InlineData("digraph { t -> s [dir=none] }", 0.01)]
    [InlineData("digraph { t -> s [dir=back] }", 0.01)]
    public async Task A_graph_gives_the_links_that_it_draws(string text, double unavailability)
    {
        var file = _scratch.Write("plan.txt", text);

        var result = await CommandRun.NetfloorJsonAsync(
            "analyze",
            file,
            "--pair",
            "s",
            "t",
            "--link-availability",
            "0.99"
        );

        AssertClose(unavailability, result["pairs"][0]["unavailability"]["max"].Number());
    }

    [Theory]
    [InlineData("graph {\ns -- t\n", "n.dot:3: this is not valid DOT")]
    [InlineData("graph {\n\nleaf-1 -- t }", "n.dot:3: this is not valid DOT")]
    [InlineData("graph { s -> t }", "n.dot:1: this is not valid DOT")]
    [InlineData("graph { s -- t }\ngraph { }", "n.dot:2: this is not valid DOT")]
    [InlineData("graph {\ns -- \"t }", "n.dot:2: a string or a comment in this DOT is not closed")]
    public async Task A_syntax_error_is_reported_with_its_line(string text, string message)
    {
        var run = await CommandRun.NetfloorAsync("convert", _scratch.Write("n.dot", text));

        run.AssertRefused(message);
    }

    [Fact]
    public async Task Subgraphs_cannot_be_nested_without_limit()
    {
        var run = await CommandRun.NetfloorAsync("convert", _scratch.Write("n.dot", "graph " + new string('{', 9999)));

        run.AssertRefused("nested more than");
    }
}
