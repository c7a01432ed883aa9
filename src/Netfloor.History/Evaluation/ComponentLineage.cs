using System.Collections.Immutable;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>A component that another one has replaced, directly or through a chain of replacements.</summary>
/// <param name="Id">The replaced component.</param>
/// <param name="IsCertain">Whether every replacement in the chain is certain.</param>
/// <param name="ReplacedAt">When the component was replaced, or null if its name is in use again.</param>
internal readonly record struct Predecessor(ComponentId Id, bool IsCertain, DateTimeOffset? ReplacedAt);

/// <summary>
/// An immutable record of which link or node replaced which, so that history can follow renames and moved cables.
/// </summary>
internal sealed class ComponentLineage
{
    private readonly Lazy<ILookup<ComponentId, Step>> _stepsByOld;
    private readonly Lazy<ILookup<ComponentId, Step>> _stepsByNew;

    public ComponentLineage(ImmutableList<Step> steps)
    {
        Steps = steps;
        _stepsByOld = new(() => steps.ToLookup(step => step.Old));
        _stepsByNew = new(() => steps.ToLookup(step => step.New));
    }

    public static ComponentLineage Empty { get; } = new([]);

    public ImmutableList<Step> Steps { get; }

    public ComponentLineage WithReplacement(ComponentId old, ComponentId successor, bool isCertain, DateTimeOffset at)
    {
        var otherSteps = WithReturnOf(successor).Steps.RemoveAll(step => step.Old == old && step.New == successor);
        return new ComponentLineage(otherSteps.Add(new Step(old, successor, isCertain, at)));
    }

    /// <summary>Records that a component's name is in use, which casts doubt on any replacement of it.</summary>
    /// <remarks>
    /// An uncertain replacement is dropped: both exist side by side, so they are different circuits. So is the rename
    /// of a node. A certain replacement of a link becomes uncertain, because either link may be the original circuit.
    /// </remarks>
    public ComponentLineage WithReturnOf(ComponentId component)
    {
        if (Steps.IsEmpty)
        {
            return this;
        }

        var contradicted = _stepsByOld.Value[component].Where(step => step.At is not null).ToList();
        if (contradicted.Count == 0)
        {
            return this;
        }

        var downgraded = contradicted
            .Where(step => step.IsCertain && component.Kind == ComponentKind.Link)
            .Select(step => step with { IsCertain = false, At = null });
        return new ComponentLineage([.. Steps.Except(contradicted), .. downgraded]);
    }

    public bool HasSuccessor(ComponentId component) => _stepsByOld.Value[component].Any();

    /// <summary>Follows certain replacements to the component that has inherited this one's records.</summary>
    public ComponentId GetCurrentId(ComponentId component)
    {
        if (Steps.IsEmpty)
        {
            return component;
        }

        var replacement = _stepsByOld.Value[component].FirstOrDefault(step => step.IsCertain);
        return replacement is null ? component : GetCurrentId(replacement.New);
    }

    /// <summary>Returns all components that this one has replaced, in breadth-first order.</summary>
    public List<Predecessor> GetPredecessors(ComponentId component)
    {
        List<Predecessor> found = [new(component, IsCertain: true, ReplacedAt: null)];
        for (var i = 0; i < found.Count; i++)
        {
            var successor = found[i];
            foreach (var step in _stepsByNew.Value[successor.Id])
            {
                if (!found.Exists(known => known.Id == step.Old))
                {
                    found.Add(new Predecessor(step.Old, successor.IsCertain && step.IsCertain, step.At));
                }
            }
        }

        return found[1..];
    }

    /// <summary>One replacement. Its time is null once the old name is in use again.</summary>
    public sealed record Step(ComponentId Old, ComponentId New, bool IsCertain, DateTimeOffset? At);
}
