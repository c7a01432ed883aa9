using System.Collections.Immutable;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>An earlier name of a component.</summary>
/// <param name="Id">That name.</param>
/// <param name="IsCertain">Every step from there is.</param>
/// <param name="ReplacedAt">Null if that name is in use again.</param>
internal readonly record struct Predecessor(ComponentId Id, bool IsCertain, DateTimeOffset? ReplacedAt);

/// <summary>Which link or node took the place of which. Immutable.</summary>
internal sealed class ComponentLineage
{
    private readonly ImmutableList<Step> _all;
    private readonly Lazy<ILookup<ComponentId, Step>> _byOld;
    private readonly Lazy<ILookup<ComponentId, Step>> _byNew;

    public ComponentLineage(ImmutableList<Step> all)
    {
        _all = all;
        _byOld = new(() => all.ToLookup(step => step.Old));
        _byNew = new(() => all.ToLookup(step => step.New));
    }

    public static ComponentLineage Empty { get; } = new([]);

    public ImmutableList<Step> Steps => _all;

    public ComponentLineage WithReplacement(ComponentId old, ComponentId heir, bool isCertain, DateTimeOffset at) =>
        new(
            WithReturnOf(heir)
                ._all.RemoveAll(step => step.Old == old && step.New == heir)
                .Add(new Step(old, heir, isCertain, at))
        );

    /// <summary>
    /// What is back beside its supposed successor was another circuit. What had surely moved may be either, now that its name is in use again.
    /// </summary>
    public ComponentLineage WithReturnOf(ComponentId component) =>
        _all.IsEmpty || _byOld.Value[component].Where(step => step.At is not null).ToList() is not [_, ..] steps
            ? this
            : new([
                .. _all.Except(steps),
                .. steps
                    .Where(step => step.IsCertain && component.Kind == ComponentKind.Link)
                    .Select(step => step with { IsCertain = false, At = null }),
            ]);

    public bool HasSuccessor(ComponentId component) => _byOld.Value[component].Any();

    /// <summary>The name that its records now go by.</summary>
    public ComponentId GetCurrentId(ComponentId component) =>
        !_all.IsEmpty && _byOld.Value[component].FirstOrDefault(step => step.IsCertain) is { } step
            ? GetCurrentId(step.New)
            : component;

    /// <summary>The nearest first.</summary>
    public List<Predecessor> GetPredecessors(ComponentId component)
    {
        List<Predecessor> found = [new(component, true, default)];
        for (var next = 0; next < found.Count; next++)
        {
            foreach (
                var step in _byNew.Value[found[next].Id].Where(step => !found.Exists(known => known.Id == step.Old))
            )
            {
                found.Add(new Predecessor(step.Old, found[next].IsCertain && step.IsCertain, step.At));
            }
        }

        return found[1..];
    }

    public sealed record Step(ComponentId Old, ComponentId New, bool IsCertain, DateTimeOffset? At);
}
