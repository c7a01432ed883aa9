using System.Xml.Linq;

namespace Netfloor.Web.Drawing;

/// <summary>A picture that needs no other file. The cut is marked by shape as well as by colour.</summary>
internal static class SvgRenderer
{
    private const double Margin = 80;
    private const string Style = """
        text { font: 13px sans-serif; fill: #1f2937; text-anchor: middle; paint-order: stroke; stroke: #fff; stroke-width: 3px }
        .caption { text-anchor: start } .title { font-weight: bold }
        .link, .node { vector-effect: non-scaling-stroke } .large .link, .large .node { stroke-width: .8 } .large .cut { stroke-width: 5 }
        .link { fill: none; stroke: #94a3b8; stroke-width: 2 } .node { fill: #fff; stroke: #475569; stroke-width: 2 } .end { fill: #1d4ed8; stroke: #1d4ed8 }
        .cut { stroke: #c2410c; stroke-width: 5 } .cross { fill: #c2410c; font-weight: bold; } .down { stroke-dasharray: 3 5; opacity: .7 }
        """;

    private static readonly XNamespace Space = "http://www.w3.org/2000/svg";

    public static string Render(NetworkDrawing sketch)
    {
        var (network, map) = (sketch.Network, MapLayout.Compute(sketch.Network));

        // A large map is shown shrunk, and its marks must still be seen.
        var zoom = Math.Max(1, map.Width / 1600);
        var size = 16 * zoom;
        var width = Math.Max(
            map.Width + (2 * Margin),
            40 + (0.58 * size * Math.Min(120, sketch.Caption.Max(line => line.Length)))
        );
        var top = Margin + (1.5 * size * sketch.Caption.Count) - 20;
        var (left, height) = ((width - map.Width) / 2, top + map.Height + Margin);
        return Element(
                "svg",
                [("viewBox", $"0 0 {width:0} {height:0}"), ("width", $"{Math.Min(width, 1600):0}"), ("role", "img")],
                Element("title", [], sketch.Caption[0]),
                new XElement(Space + "style", Style),
                Element(
                    "defs",
                    [],
                    Element(
                        "marker",
                        [
                            ("id", "way"),
                            ("viewBox", "-5 -4 10 8"),
                            ("orient", "auto"),
                            ("markerWidth", 7),
                            ("markerHeight", 7),
                        ],
                        Element("path", [("d", "M-4 -3 4 0 -4 3z"), ("fill", "#64748b")])
                    )
                ),
                Element("rect", [("width", "100%"), ("height", "100%"), ("fill", "#fff")]),
                sketch.Caption.Select(
                    (line, i) =>
                        Element(
                            "text",
                            [
                                ("class", i == 0 ? "caption title" : "caption"),
                                ("x", 20),
                                ("y", Math.Round(10 + (1.5 * size * (i + 1)))),
                                ("style", $"font-size: {size:0}px"),
                            ],
                            line
                        )
                ),
                Element(
                    "g",
                    [("transform", $"translate({left:0} {top:0})"), ("class", zoom > 2 ? "large" : null)],
                    network
                        .Links.Index()
                        .OrderBy(entry => sketch.GetHighlight(entry.Item))
                        .Select(entry => Link(sketch, entry.Item, map.LinkCurves[entry.Index], zoom)),
                    network.Nodes.Select((node, i) => Node(sketch, node, map.NodePositions[i], zoom))
                )
            ) + "\n";
    }

    private static XElement Link(NetworkDrawing sketch, Link link, LinkCurve curve, double zoom) =>
        Element(
            "g",
            [],
            Element("title", [], sketch.GetLabel(ComponentId.Link(link.Name))),
            Element(
                "path",
                [
                    ("class", "link" + ClassOf(sketch.GetHighlight(link))),
                    ("d", curve.Path),
                    ("marker-mid", link.Directed ? "url(#way)" : null),
                ]
            ),
            sketch.GetHighlight(link) == DrawingHighlight.InCut ? Cross(curve.Middle, zoom) : null
        );

    private static XElement Node(NetworkDrawing sketch, Node node, MapPoint at, double zoom) =>
        Element(
            "g",
            [],
            Element("title", [], sketch.GetLabel(ComponentId.Node(node.Name))),
            sketch.PairEnds.Contains(node.Name)
                ? Element(
                    "rect",
                    [
                        ("class", "node end" + ClassOf(sketch.GetHighlight(node))),
                        ("x", $"{at.X - (8 * zoom):0}"),
                        ("y", $"{at.Y - (8 * zoom):0}"),
                        ("width", $"{16 * zoom:0}"),
                        ("height", $"{16 * zoom:0}"),
                    ]
                )
                : Element(
                    "circle",
                    [("class", "node" + ClassOf(sketch.GetHighlight(node))), ("cx", at.X), ("cy", at.Y), ("r", 8)]
                ),
            sketch.GetHighlight(node) == DrawingHighlight.InCut ? Cross(at, zoom) : null,
            Element("text", [("x", at.X), ("y", at.Y + 25)], node.Name)
        );

    private static XElement Cross(MapPoint at, double zoom) =>
        Element(
            "text",
            [
                ("class", "cross"),
                ("x", at.X),
                ("y", $"{at.Y + (9 * zoom):0}"),
                ("style", $"font-size: {26 * zoom:0}px"),
            ],
            "×"
        );

    private static string ClassOf(DrawingHighlight mark) =>
        mark switch
        {
            DrawingHighlight.InCut => " cut",
            DrawingHighlight.Down => " down",
            _ => "",
        };

    private static XElement Element(string name, (string Name, object? Value)[] attributes, params object?[] content) =>
        new(
            Space + name,
            attributes
                .Where(attribute => attribute.Value is not null)
                .Select(attribute => new XAttribute(attribute.Name, attribute.Value!)),
            content.Select(part => part is string text ? TextSanitizer.Sanitize(text) : part)
        );
}
