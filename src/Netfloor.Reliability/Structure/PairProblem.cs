namespace Netfloor.Reliability.Structure;

/// <summary>A pair together with one unavailability for each component.</summary>
/// <remarks>Components at 0 always work and those at 1 are taken out, so neither kind appears in a cut or a path.</remarks>
internal sealed class PairProblem(ResolvedPair shape, double[] down, PathFinder? paths = null)
{
    public ResolvedPair Shape => shape;

    public Network Network => shape.Network;

    /// <summary>By component: the probability that it is down. It may be shared with other pairs.</summary>
    public double[] Down => down;

    public PathFinder Paths { get; } = paths ?? new PathFinder(shape);

    public bool IsDisconnected => !Paths.IsUp(component => down[component] >= 1);

    public bool NeverFails => Paths.IsUp(component => down[component] > 0);

    /// <summary>The unavailability, where it is 0 or 1 whatever can fail does.</summary>
    public double? Certain =>
        IsDisconnected ? 1
        : NeverFails ? 0
        : null;

    /// <summary>So few components can fail that the exact value costs next to nothing.</summary>
    public bool IsSmall => down.Length - down.AsSpan().Count(0.0) <= 20;

    public bool CanFail(int component) => down[component] is > 0 and < 1;

    /// <summary>By component: whether it is down for certain. A new array each time.</summary>
    public bool[] TakenOut()
    {
        var isOut = new bool[down.Length];
        At(1).ForEach(component => isOut[component] = true);
        return isOut;
    }

    /// <summary>The components that never fail.</summary>
    public int[] Perfect() => [.. At(0)];

    public bool IsTakenOut(int element) =>
        down[element] >= 1 || Array.Exists(Network.GroupsOf[element], group => down[group] >= 1);

    /// <summary>The components that can stop an element: its own and its groups.</summary>
    public IEnumerable<int> Causes(int element) => Network.GroupsOf[element].Prepend(element).Where(CanFail);

    /// <summary>By component: a cost whose sum along a path is least on the path most likely to work.</summary>
    public double[] PathCosts() => Array.ConvertAll(down, q => q < 1e-6 ? q : -Math.Log(1 - q));

    public PairProblem With(double[] otherDown) => new(shape, otherDown, Paths);

    private List<int> At(double unavailability)
    {
        var found = new List<int>();
        for (var from = 0; Array.IndexOf(down, unavailability, from) is >= 0 and var component; from = component + 1)
        {
            found.Add(component);
        }

        return found;
    }
}
