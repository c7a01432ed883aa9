using System.CommandLine;

namespace Netfloor.Arguments;

/// <summary>
/// Declares and reads the options that select the pairs of sites to work on and override their settings. By default a
/// command works on the pairs that the network file lists.
/// </summary>
internal sealed class PairOptions
{
    private const int MaxNodesForAllPairs = 1000;

    private readonly Option<bool> _allPairs = new("--all-pairs")
    {
        Description = "Every two nodes, in place of the file's pairs.",
    };
    private readonly Option<Weighting?> _weights = CommonOptions.CreateParsed(
        "--weights",
        "stated|significance",
        Weightings.Syntax,
        "The pairs' weights in the network index. Default: stated."
    );
    private readonly Option<string[]> _pair = new("--pair")
    {
        Description =
            "Two nodes, in place of the file's pairs. Commas join the members of a site. "
            + "Or the name of one of the file's pairs. Repeatable.",
        HelpName = "A B",
        AllowMultipleArgumentsPerToken = true,
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<int?> _maxHops = CommonOptions.CreateParsed(
        "--max-hops",
        "N",
        Syntax.WholeNumber(1, 1_000_000),
        "The most links on a path, for every pair."
    );
    private readonly Option<bool> _excludeEndpoints = new("--exclude-endpoints")
    {
        Description = "Leave out the end nodes' own failures, for every pair.",
    };
    private readonly Option<double?> _targetUnavailability = CommonOptions.CreateParsed(
        "--target",
        "P",
        Syntax.Availability,
        "The availability to aim for, for every pair."
    );

    public Option[] All => [_pair, _allPairs, _weights, _maxHops, _excludeEndpoints, _targetUnavailability];

    public IReadOnlyList<Pair> Read(ParseResult parseResult, NetworkSpec spec, Network network)
    {
        var pairs = SelectPairs(parseResult, spec, network).Select(pair => ApplyOverrides(parseResult, pair));
        var weighting = parseResult.GetValue(_weights) ?? Weighting.Stated;
        return weighting.Apply(network, pairs);
    }

    /// <summary>
    /// Tells whether the values of --pair name pairs of the file. Values that could also be read as the ends of new
    /// pairs are taken as ends.
    /// </summary>
    private static bool ArePairNames(string[] values, List<Pair> filePairs, Network network)
    {
        var couldBeEnds = values.Length % 2 == 0 && values.All(value => network.Contains(ComponentId.Node(value)));
        return !couldBeEnds && values.All(value => filePairs.Exists(pair => pair.Name == value));
    }

    /// <summary>Splits a site into its nodes at the commas, unless the whole text is the name of one node.</summary>
    private static string[] ParseSite(string text, HashSet<string> nodeNames)
    {
        var normalized = text.ComposeAccents();
        return nodeNames.Contains(normalized) ? [normalized] : normalized.Split(',', StringSplitOptions.TrimEntries);
    }

    private List<Pair> SelectPairs(ParseResult parseResult, NetworkSpec spec, Network network)
    {
        var filePairs = spec.Pairs.Select(pair => pair.ToPair(network)).ToList();
        var values = parseResult.GetValue(_pair) ?? [];
        if (parseResult.GetValue(_allPairs))
        {
            if (values.Length > 0)
            {
                throw new InputException(
                    _allPairs.Name,
                    "it leaves nothing for --pair to choose",
                    "Give one of the two"
                );
            }

            return CreateAllPairs(network);
        }

        if (values.Length == 0)
        {
            return filePairs;
        }

        if (ArePairNames(values, filePairs, network))
        {
            return filePairs.FindAll(pair => values.Contains(pair.Name));
        }

        if (values is [var unknownName])
        {
            throw new InputException(
                _pair.Name,
                $"there is no pair {Spelling.Quote(unknownName)}",
                Spelling.Suggest(unknownName, filePairs.Select(pair => pair.Name), "give two nodes, as in --pair A B")
            );
        }

        return CreatePairsFromEnds(values, network);
    }

    private Pair ApplyOverrides(ParseResult parseResult, Pair pair) =>
        pair with
        {
            MaxHops = parseResult.GetValue(_maxHops) ?? pair.MaxHops,
            ExcludeEndpoints = parseResult.GetValue(_excludeEndpoints) || pair.ExcludeEndpoints,
            TargetUnavailability = parseResult.GetValue(_targetUnavailability) ?? pair.TargetUnavailability,
        };

    private List<Pair> CreateAllPairs(Network network)
    {
        if (network.Nodes.Count > MaxNodesForAllPairs)
        {
            throw new InputException(
                _allPairs.Name,
                $"the network has {network.Nodes.Count:N0} nodes, "
                    + $"and the limit for all pairs is {MaxNodesForAllPairs:N0}",
                "Name the pairs that matter, or use 'netfloor compare', which takes a sample"
            );
        }

        var pairs = new List<Pair>();
        foreach (var (index, from) in network.Nodes.Index())
        {
            foreach (var to in network.Nodes.Skip(index + 1))
            {
                pairs.Add(new Pair($"{from.Name}--{to.Name}") { From = [from.Name], To = [to.Name] });
            }
        }

        return pairs;
    }

    private List<Pair> CreatePairsFromEnds(string[] ends, Network network)
    {
        if (ends.Length % 2 == 1)
        {
            throw new InputException(
                _pair.Name,
                "it takes two nodes",
                "Write --pair A B, or the name of a pair in the file"
            );
        }

        var nodeNames = network.Nodes.Select(node => node.Name).ToHashSet();
        var pairs = ends.Chunk(2)
            .Select(sites => new Pair($"{sites[0]}--{sites[1]}")
            {
                From = ParseSite(sites[0], nodeNames),
                To = ParseSite(sites[1], nodeNames),
            })
            .ToList();
        var problems = new ProblemCollector(_pair.Name);
        NetworkSpecChecks.CheckPairEnds(
            pairs.Select(pair => new PairSpec(pair, AmongAll: false, Line: 0)),
            nodeNames,
            "add it to the file",
            problems
        );
        foreach (var node in pairs.SelectMany(pair => pair.From.Intersect(pair.To)))
        {
            problems.AddError(0, $"'{node}' is at both ends", "Name two different nodes");
        }

        problems.ThrowIfErrors();
        return pairs;
    }
}
