using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>Chooses the pairs: those of the file, unless the command line names others.</summary>
internal sealed class PairOptions
{
    private const int MostNodes = 1000;

    private readonly Option<bool> _all = new("--all-pairs")
    {
        Description = "Every two nodes, in place of the file's pairs.",
    };
    private readonly Option<Weighting?> _weights = CommonOptions.Parsed(
        "--weights",
        "stated|significance",
        Weightings.Syntax,
        "The pairs' weights in the network index. Default: stated."
    );
    private readonly Option<string[]> _pair = new("--pair")
    {
        Description =
            "Two nodes, in place of the file's pairs. Commas join the members of a site. Or the name of one of the file's pairs. Repeatable.",
        HelpName = "A B",
        AllowMultipleArgumentsPerToken = true,
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<int?> _maxHops = CommonOptions.Parsed(
        "--max-hops",
        "N",
        Syntax.WholeNumber(1, 1_000_000),
        "The most links on a path, for every pair."
    );
    private readonly Option<bool> _excludeEndpoints = new("--exclude-endpoints")
    {
        Description = "Leave out the end nodes' own failures, for every pair.",
    };
    private readonly Option<double?> _target = CommonOptions.Parsed(
        "--target",
        "P",
        Syntax.Availability,
        "The availability to aim for, for every pair."
    );

    public Option[] All => [_pair, _all, _weights, _maxHops, _excludeEndpoints, _target];

    public IReadOnlyList<Pair> Read(ParseResult given, NetworkSpec spec, Network network)
    {
        var (listed, words) = (spec.Pairs.Select(pair => pair.ToPair(network)).ToList(), given.GetValue(_pair) ?? []);
        var areNames =
            words.All(word => listed.Exists(pair => pair.Name == word))
            && (words.Length % 2 == 1 || !words.All(word => network.Contains(ComponentId.Node(word))));
        var pairs = given.GetValue(_all)
            ? words.Length == 0
                ? Every(network)
                : throw new InputException(_all.Name, "it leaves nothing for --pair to choose", "Give one of the two")
            : words.Length == 0
                ? listed
                : areNames
                    ? listed.FindAll(pair => words.Contains(pair.Name))
                    : words is [var only]
                        ? throw new InputException(
                            _pair.Name,
                            $"there is no pair {Spelling.Quote(only)}",
                            Spelling.Suggest(only, listed.Select(pair => pair.Name), "give two nodes, as in --pair A B")
                        )
                        : Named(words, network);
        return (given.GetValue(_weights) ?? Weighting.Stated).Apply(
            network,
            pairs.Select(pair =>
                pair with
                {
                    MaxHops = given.GetValue(_maxHops) ?? pair.MaxHops,
                    ExcludeEndpoints = given.GetValue(_excludeEndpoints) || pair.ExcludeEndpoints,
                    TargetUnavailability = given.GetValue(_target) ?? pair.TargetUnavailability,
                }
            )
        );
    }

    private List<Pair> Every(Network network) =>
        network.Nodes.Count > MostNodes
            ? throw new InputException(
                _all.Name,
                $"the network has {network.Nodes.Count:N0} nodes, and the limit for all pairs is {MostNodes:N0}",
                "Name the pairs that matter, or use 'netfloor compare', which takes a sample"
            )
            :
            [
                .. network.Nodes.SelectMany(
                    (from, i) => network.Nodes.Skip(i + 1),
                    (from, to) => new Pair($"{from.Name}--{to.Name}") { From = [from.Name], To = [to.Name] }
                ),
            ];

    private List<Pair> Named(string[] ends, Network network)
    {
        if (ends.Length % 2 == 1)
        {
            throw new InputException(
                _pair.Name,
                "it takes two nodes",
                "Write --pair A B, or the name of a pair in the file"
            );
        }

        var nodes = network.Nodes.Select(node => node.Name).ToHashSet();
        string[] Site(string text) =>
            nodes.Contains(text.ComposeAccents())
                ? [text.ComposeAccents()]
                : text.ComposeAccents().Split(',', StringSplitOptions.TrimEntries);
        var pairs = ends.Chunk(2)
            .Select(two => new Pair($"{two[0]}--{two[1]}") { From = Site(two[0]), To = Site(two[1]) })
            .ToList();
        var problems = new ProblemCollector(_pair.Name);
        NetworkSpecChecks.CheckPairEnds(
            pairs.Select(pair => new PairSpec(pair, AmongAll: false, Line: 0)),
            nodes,
            "add it to the file",
            problems
        );
        foreach (var both in pairs.SelectMany(pair => pair.From.Intersect(pair.To)))
        {
            problems.AddError(0, $"'{both}' is at both ends", "Name two different nodes");
        }

        problems.ThrowIfErrors();
        return pairs;
    }
}
