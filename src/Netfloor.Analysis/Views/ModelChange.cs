using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Views;

/// <summary>What has changed in a model for the worse. A proof that looks at none of it still holds.</summary>
/// <param name="Weakened">The components that are gone, joined differently, or likelier to fail. Null if any may be.</param>
internal sealed record ModelChange(IReadOnlyCollection<ComponentId>? Weakened)
{
    // Estimates move by this much from one analysis to the next, with no news at all.
    private const double Drift = 1.01;

    public static ModelChange None { get; } = new([]);

    public static ModelChange Everything { get; } = new((IReadOnlyCollection<ComponentId>?)null);

    public static ModelChange Between(NetworkModel before, NetworkModel after)
    {
        var (old, now) = (before.Network, after.Network);
        return
            before.Figures.Confidence < after.Figures.Confidence
            || after.HistoryEstimates?.CommonCauseModel.Exceeds(before.HistoryEstimates?.CommonCauseModel, Drift)
                == true
            ? Everything
            : new([.. old.Components.Where((id, index) => !now.Contains(id) || IsWorse(id) || IsRejoined(id, index))]);

        bool IsWorse(ComponentId id) =>
            (before.Estimates.GetValueOrDefault(id), after.Estimates.GetValueOrDefault(id)) switch
            {
                ({ } was, { } next) => next.Central.Unavailability > Drift * was.Central.Unavailability
                    || next.Uncertainty.High > Drift * was.Uncertainty.High,
                (_, null) => after.CentralFigures[id].Unavailability > before.CentralFigures[id].Unavailability
                    || after.GetTally(id).DownSeconds > Drift * before.GetTally(id).DownSeconds,
                _ => true,
            };

        bool IsRejoined(ComponentId id, int index) =>
            id.Kind switch
            {
                ComponentKind.Node when (old.Nodes[index], now.Nodes[now.IndexOf(id)]) is var (was, next) => (
                    was.Transit && !next.Transit
                ) || next.RiskGroups.Except(was.RiskGroups).Any(),
                ComponentKind.Link
                    when (old.Links[index - old.Nodes.Count], now.Links[now.IndexOf(id) - now.Nodes.Count])
                        is var (was, next) => next with { RiskGroups = was.RiskGroups } != was
                    || next.RiskGroups.Except(was.RiskGroups).Any(),
                _ => false,
            };
    }

    public bool LeavesIntact(Footing footing) => Weakened is not null && !Weakened.Any(footing.Includes);
}
