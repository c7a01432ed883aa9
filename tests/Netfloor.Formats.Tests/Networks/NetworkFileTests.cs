using System.Text;

namespace Netfloor.Formats.Tests.Networks;

/// <summary>Tests how the analyze command reads netfloor's own network format, and how it reports errors.</summary>
public sealed class NetworkFileTests : IDisposable
{
    private const string Triangle = """
        links:
          - {name: a, from: Köln, to: t, availability: 90%}
          - {name: b, from: Köln, to: u, mtbf: 4d, mttr: 24h}
          - {from: u, to: t, unavailability: 0.5}
        pairs:
          - {name: p, from: Köln, to: t, target: 99%}
        """;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public async Task A_file_reads_the_same_in_any_encoding(string encodingName, bool hasByteOrderMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var preamble = hasByteOrderMark ? encoding.GetPreamble() : [];
        var file = _scratch.Write("n.yaml", [.. preamble, .. encoding.GetBytes(Triangle.ReplaceLineEndings("\r\n"))]);

        var result = await CommandRun.NetfloorJsonAsync("analyze", file);

        var pair = result["pairs"][0];
        Assert.Equal("Köln", (string)pair["from"]);
        AssertClose(0.06, pair["unavailability"]["max"].Number());
        Assert.True((bool)pair["below_target"]);
    }

    [Fact]
    public async Task Every_error_is_reported_at_once_with_its_line_and_fix()
    {
        var file = _scratch.Write(
            "n.yaml",
            """
            links:
              - {name: a, from: core-1, to: core-2, availability: 99.9}
              - {name: a, from: core-1, to: core-2, mtbf: 1y, risk_groups: [duct]}
              - {name: b, from: core-1, to: core-2, to: x, availabilty: 0.9}
            pairs:
              - {name: p, from: core-1, to: cor-2, max_hops: 0}
            """
        );
        var run = await CommandRun.NetfloorAsync("analyze", file);
        Assert.Equal(2, run.ExitCode);
        Assert.Equal(
            [
                "2: 'availability' cannot be '99.9'. Write a ratio from 0 to 1 such as 0.999, "
                    + "or a percentage such as 99.9%.",
                "3: link:a has 'mtbf' without 'mttr'. Add its mean time to repair, such as 'mttr: 4h'.",
                "3: link:a is given twice, first on line 2. Rename or remove one of them.",
                "3: link:a names the unknown risk group 'duct'. Add it under 'risk_groups'.",
                "4: a link has the key 'to' twice, first on line 4. Keep one of them.",
                "4: a link has the unknown key 'availabilty'. Change it to 'availability'.",
                "4: link:b has no figure. Give it 'availability', 'unavailability', or 'mtbf' with 'mttr', "
                    + "or pass --link-availability or --outages.",
                "6: 'max_hops' cannot be '0'. Write a whole number from 1 to 1000000.",
                "6: pair 'p' names the unknown node 'cor-2'. Change it to 'core-2', or add it under 'nodes'.",
            ],
            run.ErrorLines.Select(line => line[(file.Length + 1)..])
        );
    }

    [Theory]
    [InlineData("n.yaml", "", "has no links")]
    [InlineData("n.yaml", "links:\n\t- a", ":2: this is not valid YAML")]
    [InlineData("n.yaml", "links: [{from: a", "not valid YAML")]
    [InlineData("n.yaml", "\n```", ":2: this is not valid YAML")]
    [InlineData("n.yaml", "links: {a: b}", "must be a list")]
    [InlineData("n.yaml", "links: []\n---\npairs: []", ":2: a second YAML document")]
    [InlineData("n.yaml", "links: [{from: a, to: b, unavailability: .nan}]", "cannot be '.nan'")]
    [InlineData("n.yaml", "links: [{from: a, to: b, mtbf: 30, mttr: 1h}]", "with its unit")]
    [InlineData("n.yaml", "links: [{from: a, to: b, availability: 1}]", "no pairs")]
    [InlineData("n.yaml", "links: [{from: a, to: b, availability: 1}]\npairs: [{from: a, to: a}]", "at both ends")]
    [InlineData("n.json", "{\n\"links\": [}", ":2: this is not valid JSON")]
    public async Task A_bad_file_is_refused_with_the_cause(string fileName, string text, string cause)
    {
        var run = await CommandRun.NetfloorAsync("analyze", _scratch.Write(fileName, text));

        run.AssertRefused(cause);
    }

    [Theory]
    [InlineData("--fail c", "no component 'c'")]
    [InlineData("--pair Köln", "Give two nodes")]
    [InlineData("--pair Koln t", "Change it to 'Köln'")]
    [InlineData("--method magic", "one of auto, cut-set, factoring")]
    [InlineData("--budget 10", "with its unit")]
    [InlineData("--tolerence 0", "Did you mean '--tolerance'")]
    public async Task A_bad_option_is_refused_with_the_cause(string options, string cause)
    {
        var file = _scratch.Write("n.yaml", Triangle);

        var run = await CommandRun.NetfloorAsync(["analyze", file, .. options.Split(' ')]);

        run.AssertRefused(cause);
    }

    [Fact]
    public async Task Options_choose_the_pairs_and_fail_components()
    {
        var file = _scratch.Write("n.yaml", Triangle);
        string[] options = ["--pair", "Köln", "t", "--pair", "Köln,u", "t", "--fail", "a"];

        var result = await CommandRun.NetfloorJsonAsync(["analyze", file, .. options]);

        Assert.Collection(
            result["pairs"].Items().Select(pair => pair["unavailability"]["max"].Number()),
            unavailability => AssertClose(0.6, unavailability),
            unavailability => AssertClose(0.5, unavailability)
        );
        AssertClose(0.45, result["network_index"].Number());
    }

    [Fact]
    public async Task The_table_never_rounds_a_lower_bound_up()
    {
        const string Yaml = "links: [{from: a, to: b, availability: 0.99987659}]\npairs: [{from: a, to: b}]";

        var run = await CommandRun.NetfloorAsync("analyze", _scratch.Write("n.yaml", Yaml));

        Assert.Contains("99.9876%", run.AssertSucceeded().Output);
    }
}
