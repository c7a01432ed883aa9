using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.MDS;
using Node = Microsoft.Msagl.Core.Layout.Node;

namespace Netfloor.Web.Drawing;

internal readonly record struct MapPoint(double X, double Y);

/// <summary>A link's line, bowed where it runs beside others.</summary>
internal readonly record struct LinkCurve(MapPoint From, MapPoint Middle, MapPoint To)
{
    /// <summary>For SVG. It has a vertex in the middle, where an arrow can sit.</summary>
    public string Path
    {
        get
        {
            var (x, y) = ((To.X - From.X) / 4, (To.Y - From.Y) / 4);
            return $"M{From.X} {From.Y}Q{Middle.X - x:0} {Middle.Y - y:0} {Middle.X} {Middle.Y}Q{Middle.X + x:0} {Middle.Y + y:0} {To.X} {To.Y}";
        }
    }
}

/// <summary>Where a network's nodes and links go, in pixels from the top left. The same network always gets the same map.</summary>
/// <param name="NodePositions">In the order of its nodes.</param>
/// <param name="LinkCurves">In the order of its links.</param>
internal sealed record MapLayout(IReadOnlyList<MapPoint> NodePositions, IReadOnlyList<LinkCurve> LinkCurves)
{
    private const double LinkLength = 130;

    private const int MostEven = 100;

    // Stress majorization takes time and memory by the square of the nodes. Beyond this, the scaling that it starts from must do.
    private const int MostRefined = 2500;

    public double Width => NodePositions.Select(place => place.X).DefaultIfEmpty().Max();

    public double Height => NodePositions.Select(place => place.Y).DefaultIfEmpty().Max();

    public static MapLayout Compute(Network network)
    {
        var placed = Arrange(network);
        var places = network.Nodes.Zip(placed).ToDictionary(entry => entry.First.Name, entry => entry.Second);
        var ends = network
            .Links.Select(link =>
                string.CompareOrdinal(link.From, link.To) <= 0 ? (link.From, link.To) : (From: link.To, To: link.From)
            )
            .ToList();
        var (beside, drawn) = (ends.CountBy(two => two).ToDictionary(), new Dictionary<(string, string), int>());
        return new MapLayout(placed, [.. network.Links.Zip(ends, (link, two) =>
                {
                    var a = places[two.From];
                    var b = places[two.To];
                    var nth = drawn[two] = drawn.GetValueOrDefault(two) + 1;
                    var bow =
                        (nth - ((beside[two] + 1) / 2.0))
                        * Math.Min(16, 70.0 / beside[two])
                        / Math.Max(1, double.Hypot(b.X - a.X, b.Y - a.Y));
                    return new LinkCurve(
                        places[link.From],
                        new MapPoint(
                            Math.Round(((a.X + b.X) / 2) + (bow * (a.Y - b.Y))),
                            Math.Round(((a.Y + b.Y) / 2) + (bow * (b.X - a.X)))
                        ),
                        places[link.To]
                    );
                })]);
    }

    private static List<MapPoint> Arrange(Network network)
    {
        // Each box has room for its node's name.
        var graph = new GeometryGraph();
        var boxes = network.Nodes.ToDictionary(
            node => node.Name,
            node => new Node(CurveFactory.CreateRectangle(Math.Clamp(7 * node.Name.Length, 24, 150), 36, default))
        );
        boxes.Values.ToList().ForEach(graph.Nodes.Add);
        var joined = network
            .Links.Where(link => link.From != link.To)
            .DistinctBy(link => (link.From, link.To))
            .ToList();
        var degrees = joined.SelectMany(link => new[] { link.From, link.To }).CountBy(node => node).ToDictionary();
        foreach (var link in joined)
        {
            // In a large network, long chains would take the room that its hubs need.
            var busyness = degrees[link.From] + degrees[link.To];
            graph.Edges.Add(
                new Edge(boxes[link.From], boxes[link.To])
                {
                    Length =
                        boxes.Count <= MostEven ? 1
                        : busyness <= 4 ? 0.4
                        : Math.Sqrt(busyness / 5.0),
                }
            );
        }

        if (boxes.Count == 0)
        {
            return [];
        }

        var settings = new MdsLayoutSettings
        {
            ScaleX = LinkLength,
            ScaleY = LinkLength,
            NodeSeparation = 8,
            IterationsWithMajorization = boxes.Count > MostRefined ? 0 : 60,
            RunInParallel = false,
        };
        new MdsGraphLayout(settings, graph).Run();
        var area = new Rectangle(boxes.Values.Select(box => box.Center));
        return
        [
            .. boxes.Values.Select(box => new MapPoint(
                Math.Round(box.Center.X - area.Left),
                Math.Round(area.Top - box.Center.Y)
            )),
        ];
    }
}
