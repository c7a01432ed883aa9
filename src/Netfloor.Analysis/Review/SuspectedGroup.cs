using System.Security.Cryptography;
using System.Text;
using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <summary>The bounds on a pair's unavailability before and after a suspected risk group is declared.</summary>
internal sealed record SuspectedGroupEffect(Pair Pair, Bounds Before, Bounds After);

/// <summary>
/// A shared risk group that the outage history suggests but the network does not declare, with what declaring it would
/// do to each pair.
/// </summary>
/// <param name="Name">A name made from a hash of the members, so that it is the same in every report.</param>
/// <param name="Cause">The members, and the evidence that they fail together.</param>
/// <param name="Effects">The effect on each pair. It is empty for all but the best supported groups.</param>
/// <param name="Yaml">
/// The config entries that declare the group, with all else that is stated about its members.
/// </param>
internal sealed record SuspectedGroup(
    string Name,
    CommonCause Cause,
    IReadOnlyList<SuspectedGroupEffect> Effects,
    string Yaml
)
{
    // Computing the effects of one group means estimating the model again and solving every pair.
    private const int MaxGroupsWithEffects = 10;
    private const int HashDigitsInName = 6;

    /// <summary>Describes each common cause that the model suspects, with the best supported first.</summary>
    /// <param name="history">The history that the model was built from.</param>
    /// <param name="solver">The solver for the model and its pairs.</param>
    /// <param name="before">The bounds of those pairs under the model as it is.</param>
    public static List<SuspectedGroup> Find(NetworkHistory history, ScenarioSolver solver, IReadOnlyList<Bounds> before)
    {
        var groups = new List<SuspectedGroup>();
        foreach (var cause in solver.Model.HistoryEstimates?.SuspectedCauses ?? [])
        {
            var name = CreateName(cause);
            var declared = DeclareGroup(solver.Model.Spec, name, cause.Members.ToHashSet());
            var effects =
                groups.Count < MaxGroupsWithEffects
                    ? ComputeEffects(solver with { Model = history.BuildModel(declared) }, before)
                    : [];
            groups.Add(new SuspectedGroup(name, cause, effects, FormatDeclaration(declared, cause)));
        }

        return groups;
    }

    private static string CreateName(CommonCause cause)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(DisplayFormat.ComponentList(cause.Members)));
        return $"suspected-{Convert.ToHexStringLower(hash)[..HashDigitsInName]}";
    }

    /// <summary>
    /// Adds the group as the last risk group of a spec. It has no stated figure, so it takes over its members' shared
    /// outages and is estimated from them.
    /// </summary>
    private static NetworkSpec DeclareGroup(NetworkSpec spec, string name, HashSet<ComponentId> members)
    {
        ComponentSpec AddToGroupIfMember(ComponentSpec component) =>
            members.Contains(component.Id)
                ? component with
                {
                    RiskGroups = [.. component.RiskGroups, name],
                }
                : component;

        var withMembers = spec.WithAllNodes().MapComponents(AddToGroupIfMember);
        var otherGroups = spec.RiskGroups.Where(group => group.Name != name);
        return withMembers with { RiskGroups = [.. otherGroups, new GroupSpec(name)] };
    }

    private static List<SuspectedGroupEffect> ComputeEffects(ScenarioSolver solver, IReadOnlyList<Bounds> before)
    {
        var after = solver.SolveAllPairs();
        return
        [
            .. solver.Pairs.Select((pair, i) => new SuspectedGroupEffect(pair, before[i], after[i].Unavailability)),
        ];
    }

    private static string FormatDeclaration(NetworkSpec declared, CommonCause cause)
    {
        var entries = new NetworkSpec(
            [.. declared.Nodes.Where(node => cause.Members.Contains(node.Id))],
            [.. declared.Links.Where(link => cause.Members.Contains(link.Id))],
            [declared.RiskGroups[^1]]
        );

        // The service infers some groups by itself, and those do not belong in the user's config.
        var inferredGroups = declared.RiskGroups.Where(group => group.IsInferred).Select(group => group.Name);
        return NetworkSpecWriter.ToYaml(
            entries.MapComponents(entry => entry with { RiskGroups = [.. entry.RiskGroups.Except(inferredGroups)] })
        );
    }
}
