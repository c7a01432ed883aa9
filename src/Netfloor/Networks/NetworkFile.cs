using Netfloor.Input;
using Netfloor.Reliability;

namespace Netfloor.Networks;

/// <summary>A network that is analysed on its own, with no service behind it.</summary>
internal static class NetworkFile
{
    private const int MostNamed = 20;

    /// <summary>Reads and checks the file. Errors stay in <paramref name="problems"/>, so that later checks can add theirs.</summary>
    public static NetworkSpec Read(string text, Problems problems)
    {
        var spec = NetworkSpecReader.ReadFile(Document.Parse(text, problems), problems);
        if (spec.Links.Count + spec.Nodes.Count + problems.Count == 0)
        {
            problems.Add(1, "the file has no links", "List them under 'links', as in '- {from: a, to: b, availability: 99.9%}'");
        }

        NetworkSpecChecks.CheckNames(spec, problems);
        NetworkSpecChecks.CheckPairEnds(spec.Pairs, spec.NodeNames.ToHashSet(), "add it under 'nodes'", problems);
        return spec;
    }

    /// <summary>Reports each link and risk group without a figure. A node without one never fails.</summary>
    public static void RequireFigures(NetworkSpec spec, Problems problems)
    {
        var missing = spec.Components.Where(component => component.Kind != ComponentKind.Node && component.Unavailability is null).ToList();
        foreach (var (index, component) in missing.Take(MostNamed).Index())
        {
            var others = index == MostNamed - 1 && missing.Count > MostNamed ? $", nor have {missing.Count - MostNamed} more after it" : "";
            problems.Add(
                component.Line,
                $"{component.Id} has no figure{others}",
                "Give it 'availability', 'unavailability', or 'mtbf' with 'mttr'" + (component.Kind == ComponentKind.Link ? ", or pass --link-availability or --outages" : ", or pass --outages"));
        }
    }
}
