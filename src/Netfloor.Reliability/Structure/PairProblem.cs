namespace Netfloor.Reliability.Structure;

/// <summary>The input of every solving method: a pair, and the probability that each component is down.</summary>
/// <remarks>
/// A component is a node, link or risk group, and goes by its index in <see cref="Network.Components"/>. With an
/// unavailability of 0 it is <i>perfect</i>, and with 1 it is <i>out of service</i>. Only the components in between
/// <i>can fail</i>, and only those are listed in minimal cuts and minimal paths.
/// </remarks>
/// <param name="pair">The pair, which says what paths are needed.</param>
/// <param name="unavailabilities">The probability that each component is down.</param>
/// <param name="pathFinder">A path finder for the same pair to reuse, or null to create one.</param>
internal sealed class PairProblem(ResolvedPair pair, double[] unavailabilities, PathFinder? pathFinder = null)
{
    private const int MaxImperfectComponentsWhenSmall = 20;

    // Below this unavailability q, -ln(1 - q) is practically q, and computing 1 - q would lose digits.
    private const double SmallUnavailability = 1e-6;

    public ResolvedPair Pair => pair;

    public Network Network => pair.Network;

    /// <summary>The probability that each component is down. The array may be shared with other pairs.</summary>
    public double[] Unavailabilities => unavailabilities;

    public PathFinder PathFinder { get; } = pathFinder ?? new PathFinder(pair);

    /// <inheritdoc cref="UpCondition.IsPlainConnectivity"/>
    public bool IsPlainConnectivity => pair.Condition.IsPlainConnectivity(unavailabilities);

    /// <summary>Whether the components that are out of service already cut the pair.</summary>
    public bool IsDisconnected => !PathFinder.IsUp(component => unavailabilities[component] >= 1);

    /// <summary>Whether perfect components alone keep the pair up.</summary>
    public bool IsAlwaysUp => PathFinder.IsUp(component => unavailabilities[component] > 0);

    /// <summary>1 if the pair is always down, 0 if it is always up, and null if it has to be solved.</summary>
    public double? CertainUnavailability
    {
        get
        {
            if (IsDisconnected)
            {
                return 1;
            }

            return IsAlwaysUp ? 0 : null;
        }
    }

    /// <summary>Whether so few components are imperfect that the exact value costs almost nothing.</summary>
    public bool IsSmall =>
        unavailabilities.Length - unavailabilities.AsSpan().Count(0.0) <= MaxImperfectComponentsWhenSmall;

    /// <summary>Tells whether a component is neither perfect nor out of service.</summary>
    public bool CanFail(int component) => unavailabilities[component] is > 0 and < 1;

    /// <summary>Returns a new array that says, for each component, whether it is out of service.</summary>
    public bool[] CreateOutOfServiceMask()
    {
        var isOutOfService = new bool[unavailabilities.Length];
        foreach (var component in FindComponentsWithUnavailability(1))
        {
            isOutOfService[component] = true;
        }

        return isOutOfService;
    }

    /// <summary>Returns the components that never fail.</summary>
    public int[] GetPerfectComponents() => [.. FindComponentsWithUnavailability(0)];

    /// <summary>Tells whether a node or link is out of service, by itself or through one of its risk groups.</summary>
    public bool IsOutOfService(int element) =>
        unavailabilities[element] >= 1
        || Array.Exists(Network.GroupsOf[element], group => unavailabilities[group] >= 1);

    /// <summary>Returns a node or link followed by its risk groups, leaving out those that cannot fail.</summary>
    public IEnumerable<int> GetFailureCauses(int element) => Network.GroupsOf[element].Prepend(element).Where(CanFail);

    /// <summary>
    /// Returns the cost -ln(availability) of each component, so that the cheapest path is the most reliable one.
    /// </summary>
    public double[] CreatePathCosts() =>
        Array.ConvertAll(unavailabilities, down => down < SmallUnavailability ? down : -Math.Log(1 - down));

    /// <summary>Returns the same pair with other probabilities. The two problems share one path finder.</summary>
    public PairProblem WithUnavailabilities(double[] otherUnavailabilities) =>
        new(pair, otherUnavailabilities, PathFinder);

    /// <summary>Returns the same problem, with its own copy of the probabilities, in which these never fail.</summary>
    public PairProblem WithPerfectComponents(int[] components)
    {
        var copy = (double[])unavailabilities.Clone();
        foreach (var component in components)
        {
            copy[component] = 0;
        }

        return WithUnavailabilities(copy);
    }

    private List<int> FindComponentsWithUnavailability(double unavailability)
    {
        var components = new List<int>();
        var component = Array.IndexOf(unavailabilities, unavailability);
        while (component >= 0)
        {
            components.Add(component);
            component = Array.IndexOf(unavailabilities, unavailability, component + 1);
        }

        return components;
    }
}
