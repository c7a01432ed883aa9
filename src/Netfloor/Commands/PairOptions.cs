using System.CommandLine;
using Netfloor.Input;
using Netfloor.Networks;
using Netfloor.Reliability;

namespace Netfloor.Commands;

/// <summary>Chooses the pairs: those of the file, unless the command line names others.</summary>
internal sealed class PairOptions
{
    private readonly Option<string[]> _pair = new("--pair")
    {
        Description = "Two nodes, in place of the file's pairs. Commas join the members of a site. Repeatable.",
        HelpName = "A B",
        AllowMultipleArgumentsPerToken = true,
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<int?> _maxHops = Options.Value("--max-hops", "N", Syntax.Whole(1, 1_000_000), "The most links on a path, for every pair.");
    private readonly Option<bool> _excludeEndpoints = new("--exclude-endpoints") { Description = "Leave out the end nodes' own failures, for every pair." };
    private readonly Option<double?> _target = Options.Value("--target", "P", Syntax.Availability, "The availability to aim for, for every pair.");

    public Option[] All => [_pair, _maxHops, _excludeEndpoints, _target];

    public IReadOnlyList<Pair> Read(ParseResult given, NetworkSpec spec, Network network, string file)
    {
        var pairs = given.GetValue(_pair) is { Length: > 0 } ends ? Named(ends, network) : [.. spec.Pairs.Select(pair => pair.For(network))];
        return pairs.Count == 0
            ? throw new InputException(file, "there are no pairs to work on", "List some under 'pairs', or pass --pair A B")
            : pairs.ConvertAll(pair => pair with
            {
                MaxHops = given.GetValue(_maxHops) ?? pair.MaxHops,
                ExcludeEndpoints = given.GetValue(_excludeEndpoints) || pair.ExcludeEndpoints,
                TargetUnavailability = given.GetValue(_target) ?? pair.TargetUnavailability,
            });
    }

    private List<Pair> Named(string[] ends, Network network)
    {
        if (ends.Length % 2 == 1)
        {
            throw new InputException(_pair.Name, "it takes two nodes", "Write --pair A B");
        }

        var nodes = network.Nodes.Select(node => node.Name).ToHashSet();
        string[] Site(string text) => nodes.Contains(text.Composed()) ? [text.Composed()] : text.Composed().Split(',', StringSplitOptions.TrimEntries);
        var pairs = ends.Chunk(2).Select(two => new Pair($"{two[0]}--{two[1]}") { From = Site(two[0]), To = Site(two[1]) }).ToList();
        var problems = new Problems(_pair.Name);
        NetworkSpecChecks.CheckPairEnds(pairs.Select(pair => new PairSpec(pair, AmongAll: false, Line: 0)), nodes, "add it to the file", problems);
        foreach (var both in pairs.SelectMany(pair => pair.From.Intersect(pair.To)))
        {
            problems.Add(0, $"'{both}' is at both ends", "Name two different nodes");
        }

        problems.ThrowIfAny();
        return pairs;
    }
}
