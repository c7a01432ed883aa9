using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.MDS;
using LayoutNode = Microsoft.Msagl.Core.Layout.Node;

namespace Netfloor.Web.Drawing;

/// <summary>Chooses a position on the map for each node of a network.</summary>
/// <remarks>
/// The MSAGL library places the nodes by multidimensional scaling, so that distances on the map follow distances in
/// the graph, and then refines the result by stress majorization.
/// </remarks>
internal static class NodePlacement
{
    // These sizes are in pixels. Each node is laid out as a box that has room for its name.
    private const double LinkLength = 130;
    private const double NodeSeparation = 8;
    private const int BoxWidthPerCharacter = 7;
    private const int MinBoxWidth = 24;
    private const int MaxBoxWidth = 150;
    private const int BoxHeight = 36;

    private const int MaxNodesWithEqualLinkLengths = 100;

    // Stress majorization takes time and memory by the square of the number of nodes, so larger networks skip it.
    private const int MaxNodesWithMajorization = 2500;
    private const int MajorizationIterations = 60;

    /// <summary>Returns the positions in the order of the network's nodes.</summary>
    public static List<MapPoint> Compute(Network network)
    {
        if (network.Nodes.Count == 0)
        {
            return [];
        }

        var boxesByName = network.Nodes.ToDictionary(node => node.Name, node => CreateBox(node.Name));
        var settings = new MdsLayoutSettings
        {
            ScaleX = LinkLength,
            ScaleY = LinkLength,
            NodeSeparation = NodeSeparation,
            IterationsWithMajorization = network.Nodes.Count > MaxNodesWithMajorization ? 0 : MajorizationIterations,
            RunInParallel = false,
        };
        new MdsGraphLayout(settings, BuildGraph(network, boxesByName)).Run();

        // In MSAGL the y axis points up, and on the map it points down.
        var centers = network.Nodes.Select(node => boxesByName[node.Name].Center).ToList();
        var area = new Rectangle(centers);
        return centers.ConvertAll(center => new MapPoint(
            Math.Round(center.X - area.Left),
            Math.Round(area.Top - center.Y)
        ));
    }

    private static LayoutNode CreateBox(string name)
    {
        var width = Math.Clamp(BoxWidthPerCharacter * name.Length, MinBoxWidth, MaxBoxWidth);
        return new LayoutNode(CurveFactory.CreateRectangle(width, BoxHeight, center: default));
    }

    private static GeometryGraph BuildGraph(Network network, Dictionary<string, LayoutNode> boxesByName)
    {
        var graph = new GeometryGraph();
        foreach (var node in network.Nodes)
        {
            graph.Nodes.Add(boxesByName[node.Name]);
        }

        var links = network.Links.Where(link => link.From != link.To).DistinctBy(link => (link.From, link.To)).ToList();
        var degrees = links.SelectMany(link => new[] { link.From, link.To }).CountBy(name => name).ToDictionary();
        foreach (var link in links)
        {
            var length = GetRelativeLength(network.Nodes.Count, degrees[link.From] + degrees[link.To]);
            graph.Edges.Add(new Edge(boxesByName[link.From], boxesByName[link.To]) { Length = length });
        }

        return graph;
    }

    /// <summary>
    /// Returns a link's length as a multiple of <see cref="LinkLength"/>. In a large network, links in chains are
    /// shortened and links at hubs are lengthened, because long chains would take the room that the hubs need.
    /// </summary>
    private static double GetRelativeLength(int nodeCount, int degreeOfBothEnds)
    {
        const int MaxDegreeInChain = 4;
        const double LengthInChain = 0.4;
        const double DegreeOfUnitLength = 5;
        if (nodeCount <= MaxNodesWithEqualLinkLengths)
        {
            return 1;
        }

        return degreeOfBothEnds <= MaxDegreeInChain ? LengthInChain : Math.Sqrt(degreeOfBothEnds / DegreeOfUnitLength);
    }
}
