namespace Netfloor.Formats.Networks;

/// <summary>A network as a user described it. Any figure may be missing, to be supplied later.</summary>
internal sealed record NetworkSpec(
    IReadOnlyList<NodeSpec> Nodes,
    IReadOnlyList<LinkSpec> Links,
    IReadOnlyList<GroupSpec> RiskGroups
)
{
    public static NetworkSpec Empty { get; } = new([], [], []);

    public IReadOnlyList<PairSpec> Pairs { get; init; } = [];

    /// <summary>Entries with <c>match</c> in place of a name, in their order. They add no component.</summary>
    public IReadOnlyList<ComponentSpec> Patterns { get; init; } = [];

    public CableCutModel CableCuts { get; init; }

    /// <summary>It was read from another format than ours.</summary>
    public bool IsThirdPartyFormat { get; init; }

    public IEnumerable<ComponentSpec> Components => Nodes.Concat<ComponentSpec>(Links).Concat(RiskGroups);

    /// <summary>The listed nodes, then those that only links name.</summary>
    public IEnumerable<string> NodeNames =>
        Nodes
            .Select(node => node.Name)
            .Concat(Links.SelectMany(link => new[] { link.From, link.To }).OfType<string>())
            .Distinct();

    public NetworkSpec MapComponents(Func<ComponentSpec, ComponentSpec> change) =>
        this with
        {
            Nodes = [.. Nodes.Select(change).Cast<NodeSpec>()],
            Links = [.. Links.Select(change).Cast<LinkSpec>()],
            RiskGroups = [.. RiskGroups.Select(change).Cast<GroupSpec>()],
        };

    public NetworkSpec WithAvailabilityFromLength() => this with { Links = [.. Links.Select(CableCuts.Apply)] };

    /// <summary>The same, with the nodes that only links name listed too.</summary>
    public NetworkSpec WithAllNodes() =>
        this with
        {
            Nodes = [.. Nodes, .. NodeNames.Skip(Nodes.Count).Select(name => new NodeSpec(name))],
        };

    /// <summary>The structure. Every link must have its two ends by now.</summary>
    public Network ToNetwork()
    {
        var listed = Nodes.ToDictionary(node => node.Name);
        return new Network(
            NodeNames.Select(name =>
                listed.TryGetValue(name, out var node)
                    ? new Node(name)
                    {
                        RiskGroups = node.RiskGroups,
                        Significance = node.Significance ?? 1,
                        Transit = node.Transit != false,
                    }
                    : new Node(name)
            ),
            Links.Select(link => new Link(link.Name, link.From!, link.To!)
            {
                Directed = link.Directed,
                RiskGroups = link.RiskGroups,
            }),
            RiskGroups.Select(group => group.Name)
        );
    }
}

internal abstract record ComponentSpec(ComponentKind Kind, string Name)
{
    public ComponentId Id => new(Kind, Name);

    public int Line { get; init; }

    /// <summary>Its name is a pattern.</summary>
    public bool IsPattern { get; init; }

    public double? Unavailability { get; init; }

    public TimeSpan? RepairTime { get; init; }

    public IReadOnlyList<string> RiskGroups { get; init; } = [];

    /// <summary>For a planned change to a component that is estimated: whose estimate it takes, and by what its odds of being down are divided.</summary>
    public (ComponentId? Of, double? Factor) EstimateOverride { get; init; }

    /// <summary>Its history has more downtime than its stated figure allows, so that figure is only the best that it can get.</summary>
    public bool IsContradictedByHistory { get; init; }

    /// <summary>What it may be, under other names. If it is estimated, it is taken to be no better than any of them.</summary>
    public IReadOnlyList<ComponentSpec> PossiblePredecessors { get; init; } = [];

    public Figure? StatedFigure =>
        Unavailability is { } down && !IsContradictedByHistory ? new Figure(down, RepairTime?.TotalSeconds) : null;
}

internal sealed record NodeSpec(string Name) : ComponentSpec(ComponentKind.Node, Name)
{
    public double? Significance { get; init; }

    /// <summary>Null leaves it to what the device says of itself.</summary>
    public bool? Transit { get; init; }
}

/// <summary>In the service's config, an entry without ends adds its fields to the discovered link of that name.</summary>
internal sealed record LinkSpec(string Name, string? From, string? To) : ComponentSpec(ComponentKind.Link, Name)
{
    public bool Directed { get; init; }

    /// <summary>It is gone, whatever the devices say.</summary>
    public bool IsRetired { get; init; }

    public double? LengthKm { get; init; }

    /// <summary>Links of one class learn from each other.</summary>
    public string? Class { get; init; }

    /// <summary>For a discovered link: the speed and type of its ports, as their names tell them.</summary>
    public string? PortType { get; init; }

    /// <summary>Of building it, if it is a candidate.</summary>
    public double? Cost { get; init; }

    /// <summary>It was given no name, and is called after its two nodes.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>Joins two entries for one cable, with the worse of what they say.</summary>
    public LinkSpec MergeWith(LinkSpec other) =>
        (
            other.Unavailability > (Unavailability ?? -1)
                ? this with
                {
                    Unavailability = other.Unavailability,
                    RepairTime = other.RepairTime ?? RepairTime,
                }
                : this
        ) with
        {
            RiskGroups = [.. RiskGroups.Union(other.RiskGroups)],
            Class = Class ?? other.Class,
            LengthKm = other.LengthKm > (LengthKm ?? -1) ? other.LengthKm : LengthKm,
        };
}

internal sealed record GroupSpec(string Name) : ComponentSpec(ComponentKind.Group, Name)
{
    /// <summary>No file declares it: the cabling or the history shows it.</summary>
    public bool IsInferred { get; init; }
}

/// <summary>A pair whose <c>among: all</c> waits for the network's nodes to be known.</summary>
internal sealed record PairSpec(Pair Pair, bool AmongAll, int Line)
{
    /// <summary>Patterns. Each node that matches gets a pair of its own.</summary>
    public IReadOnlyList<string> FromEach { get; init; } = [];

    public Pair ToPair(Network network) =>
        AmongAll ? Pair with { Among = [.. network.Nodes.Select(node => node.Name)] } : Pair;
}
