using Netfloor.Discovery;
using Netfloor.Reliability;
using Netfloor.Tracking;

namespace Netfloor.Analysis;

internal enum View
{
    Design,
    Live,
}

/// <summary>The latest bounds. Replaced whole, so that a reader never waits and never sees half of one.</summary>
internal sealed record Report(LiveModel Live, Condition Condition, IReadOnlyList<PairReport> Pairs, AnalysisSettings Settings, DateTimeOffset At)
{
    public NetworkModel Model => Live.Model;

    public IndexWeights Index => Settings.Index;

    public double? NetworkIndex(View view) => Index.NetworkIndex(Pairs.Select(pair => (pair[view].Result.Unavailability, pair.Pair.Weight)));
}

internal sealed record PairReport(Pair Pair, ViewReport Design, ViewReport Live)
{
    public ViewReport this[View view] => view == View.Design ? Design : Live;
}

/// <param name="Result">The bounds, with the margin for a short history.</param>
/// <param name="SmallestCut">The fewest further failures that cut the pair.</param>
internal sealed record ViewReport(PairResult Result, int? SmallestCut)
{
    /// <summary>The most probable minimal cuts.</summary>
    public ComponentSets Cuts { get; init; } = new([], Complete: false);

    public IReadOnlyList<ComponentId> SinglePoints { get; init; } = [];

    /// <summary>Under the central figures, with only the most critical components.</summary>
    public Dependence? Dependence { get; init; }
}

/// <summary>What sets the live view apart from the design view.</summary>
/// <param name="Down">Taken out of both bounds.</param>
/// <param name="Unknown">Taken out of the lower bound only.</param>
internal sealed record Condition(IReadOnlyList<ComponentId> Down, IReadOnlyList<ComponentId> Unknown)
{
    public static Condition AllUp { get; } = new([], []);

    /// <summary>Taken out of the lower bound only, since the work may take them down at any moment.</summary>
    public IReadOnlyList<ComponentId> InMaintenance { get; init; } = [];

    public bool IsAllUp => Down.Count + Unknown.Count + InMaintenance.Count == 0;

    /// <summary>Components that nothing polls, such as a risk group or a leased line, stay at their long-run figure.</summary>
    public static Condition Of(NetworkState state)
    {
        var byStatus = state.Devices.Select(device => (device.Status, Id: ComponentId.Node(device.Name)))
            .Concat(state.Links.Select(link => (link.Status, Id: ComponentId.Link(link.Name))))
            .ToLookup(component => component.Status, component => component.Id);
        return new Condition([.. byStatus[PortStatus.Down], .. byStatus[PortStatus.Shut]], [.. byStatus[PortStatus.Unknown]]);
    }

    public bool IsSameAs(Condition other) => Down.SequenceEqual(other.Down) && Unknown.SequenceEqual(other.Unknown) && InMaintenance.SequenceEqual(other.InMaintenance);
}
