using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <param name="Pair">The pair.</param>
/// <param name="Before">Its bounds now.</param>
/// <param name="After">Its bounds once the group is declared.</param>
internal sealed record SuspectedGroupEffect(Pair Pair, Bounds Before, Bounds After);

/// <summary>A risk group that the history shows and the model lacks.</summary>
/// <param name="Name">Made from its members, so that it stays the same.</param>
/// <param name="Cause">The evidence.</param>
/// <param name="Effects">For each pair. Empty beyond the surest few suspects.</param>
/// <param name="Yaml">The entries that declare it, with all else that is stated of its members.</param>
internal sealed record SuspectedGroup(
    string Name,
    CommonCause Cause,
    IReadOnlyList<SuspectedGroupEffect> Effects,
    string Yaml
)
{
    // Each costs an estimation and a solve of every pair.
    private const int MostSolved = 10;

    /// <param name="past">The history that the model was made from.</param>
    /// <param name="solvers">For the model.</param>
    /// <param name="before">The pairs' bounds under it.</param>
    public static List<SuspectedGroup> Find(
        NetworkHistory past,
        ScenarioSolver solvers,
        IReadOnlyList<Bounds> before
    ) =>
        [
            .. (solvers.Model.HistoryEstimates?.SuspectedCauses ?? []).Select(
                (cause, rank) =>
                {
                    var name =
                        $"suspected-{Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(DisplayFormat.ComponentList(cause.Members))))[..6]}";
                    var declared = Declare(solvers.Model.Spec, name, cause.Members.ToHashSet());
                    var after =
                        rank < MostSolved ? (solvers with { Model = past.BuildModel(declared) }).SolveAllPairs() : [];
                    var found = declared.RiskGroups.Where(group => group.IsInferred).Select(group => group.Name);
                    var entries = new NetworkSpec(
                        [.. declared.Nodes.Where(node => cause.Members.Contains(node.Id))],
                        [.. declared.Links.Where(link => cause.Members.Contains(link.Id))],
                        [declared.RiskGroups[^1]]
                    );
                    return new SuspectedGroup(
                        name,
                        cause,
                        [
                            .. after.Select(
                                (result, i) =>
                                    new SuspectedGroupEffect(solvers.Pairs[i], before[i], result.Unavailability)
                            ),
                        ],
                        NetworkSpecWriter.ToYaml(
                            entries.MapComponents(entry =>
                                entry with
                                {
                                    RiskGroups = [.. entry.RiskGroups.Except(found)],
                                }
                            )
                        )
                    );
                }
            ),
        ];

    // With no figure, the group takes over its members' shared outages and is estimated from them.
    private static NetworkSpec Declare(NetworkSpec spec, string name, HashSet<ComponentId> members) =>
        spec.WithAllNodes()
            .MapComponents(component =>
                members.Contains(component.Id)
                    ? component with
                    {
                        RiskGroups = [.. component.RiskGroups, name],
                    }
                    : component
            ) with
        {
            RiskGroups = [.. spec.RiskGroups.Where(group => group.Name != name), new GroupSpec(name)],
        };
}
