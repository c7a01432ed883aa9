namespace Netfloor.Web.Drawing;

/// <summary>A position on the map, in pixels from the top left corner.</summary>
internal readonly record struct MapPoint(double X, double Y);

/// <summary>The line of a link. It is straight unless parallel links make it bend through its middle point.</summary>
internal readonly record struct LinkCurve(MapPoint From, MapPoint Middle, MapPoint To)
{
    /// <summary>Returns two quadratic curves, so that the path has a vertex in the middle for an arrowhead.</summary>
    public string ToSvgPath()
    {
        var quarterX = (To.X - From.X) / 4;
        var quarterY = (To.Y - From.Y) / 4;
        return $"M{From.X} {From.Y}"
            + $"Q{Middle.X - quarterX:0} {Middle.Y - quarterY:0} {Middle.X} {Middle.Y}"
            + $"Q{Middle.X + quarterX:0} {Middle.Y + quarterY:0} {To.X} {To.Y}";
    }
}

/// <summary>Where a network's nodes and links are drawn. The same network always gets the same layout.</summary>
/// <param name="NodePositions">The position of each node, in the order of the network's nodes.</param>
/// <param name="LinkCurves">The line of each link, in the order of the network's links.</param>
internal sealed record MapLayout(IReadOnlyList<MapPoint> NodePositions, IReadOnlyList<LinkCurve> LinkCurves)
{
    // Parallel links are fanned out by these distances in pixels, measured at their middles.
    private const double MaxParallelLinkSpacing = 16;
    private const double MaxParallelLinksWidth = 70;

    public double Width => NodePositions.Select(position => position.X).DefaultIfEmpty().Max();

    public double Height => NodePositions.Select(position => position.Y).DefaultIfEmpty().Max();

    public static MapLayout Compute(Network network)
    {
        var positions = NodePlacement.Compute(network);
        var positionsByName = network
            .Nodes.Index()
            .ToDictionary(entry => entry.Item.Name, entry => positions[entry.Index]);
        var parallelLinkCounts = network.Links.CountBy(GetSortedEnds).ToDictionary();
        var drawnLinkCounts = new Dictionary<LinkEnds, int>();
        var curves = new List<LinkCurve>(network.Links.Count);
        foreach (var link in network.Links)
        {
            var ends = GetSortedEnds(link);
            var index = drawnLinkCounts.GetValueOrDefault(ends);
            drawnLinkCounts[ends] = index + 1;

            var offset = GetSidewaysOffset(index, parallelLinkCounts[ends]);
            var middle = FindMiddle(positionsByName[ends.First], positionsByName[ends.Second], offset);
            curves.Add(new LinkCurve(positionsByName[link.From], middle, positionsByName[link.To]));
        }

        return new MapLayout(positions, curves);
    }

    private static LinkEnds GetSortedEnds(Link link) =>
        string.CompareOrdinal(link.From, link.To) <= 0 ? new(link.From, link.To) : new(link.To, link.From);

    /// <summary>Returns how far one of several parallel links lies from the straight line between its ends.</summary>
    private static double GetSidewaysOffset(int index, int parallelLinkCount)
    {
        var spacing = Math.Min(MaxParallelLinkSpacing, MaxParallelLinksWidth / parallelLinkCount);
        var centerIndex = (parallelLinkCount - 1) / 2.0;
        return (index - centerIndex) * spacing;
    }

    /// <summary>Returns the point halfway between two ends, moved at a right angle to the line between them.</summary>
    private static MapPoint FindMiddle(MapPoint first, MapPoint second, double sidewaysOffset)
    {
        var length = Math.Max(1, double.Hypot(second.X - first.X, second.Y - first.Y));
        var relativeOffset = sidewaysOffset / length;
        return new MapPoint(
            Math.Round(((first.X + second.X) / 2) + (relativeOffset * (first.Y - second.Y))),
            Math.Round(((first.Y + second.Y) / 2) + (relativeOffset * (second.X - first.X)))
        );
    }

    /// <summary>The names of a link's two nodes in sorted order, which are equal for parallel links.</summary>
    private readonly record struct LinkEnds(string First, string Second);
}
