using System.Xml.Linq;

namespace Netfloor.Web.Drawing;

/// <summary>
/// Writes a drawing of a network as a self-contained SVG image. The cut is marked with crosses as well as by colour.
/// All sizes are in pixels of the map.
/// </summary>
internal static class SvgRenderer
{
    private const double Margin = 80;
    private const double MaxDisplayWidth = 1600;
    private const double NodeRadius = 8;
    private const double NodeLabelOffset = 25;
    private const double CrossFontSize = 26;
    private const double CrossBaselineOffset = 9;

    private const double CaptionFontSize = 16;
    private const double CaptionMargin = 20;
    private const double CaptionTop = 10;
    private const double LineHeightPerFontSize = 1.5;
    private const double CharacterWidthPerFontSize = 0.58;
    private const int MaxCaptionCharacters = 120;

    // A map that is shrunk by more than this is crowded, and gets thinner lines.
    private const double MaxShrinkageWithThickLines = 2;

    private const string StyleSheet =
        "text { font: 13px sans-serif; fill: #1f2937; text-anchor: middle; paint-order: stroke; "
        + "stroke: #fff; stroke-width: 3px }\n"
        + ".caption { text-anchor: start } .title { font-weight: bold }\n"
        + ".link, .node { vector-effect: non-scaling-stroke } .large .link, .large .node { stroke-width: .8 } "
        + ".large .cut { stroke-width: 5 }\n"
        + ".link { fill: none; stroke: #94a3b8; stroke-width: 2 } "
        + ".node { fill: #fff; stroke: #475569; stroke-width: 2 } .end { fill: #1d4ed8; stroke: #1d4ed8 }\n"
        + ".cut { stroke: #c2410c; stroke-width: 5 } .cross { fill: #c2410c; font-weight: bold; } "
        + ".down { stroke-dasharray: 3 5; opacity: .7 }";

    private static readonly XNamespace SvgNamespace = "http://www.w3.org/2000/svg";

    public static string Render(NetworkDrawing drawing)
    {
        var layout = MapLayout.Compute(drawing.Network);

        // A wide map is displayed shrunk, so the caption and the marks are enlarged by the same factor.
        var markScale = Math.Max(1, layout.Width / MaxDisplayWidth);
        var fontSize = CaptionFontSize * markScale;
        var captionCharacters = Math.Min(MaxCaptionCharacters, drawing.Caption.Max(line => line.Length));
        var captionWidth = (2 * CaptionMargin) + (CharacterWidthPerFontSize * fontSize * captionCharacters);
        var captionHeight = LineHeightPerFontSize * fontSize * drawing.Caption.Count;

        var width = Math.Max(layout.Width + (2 * Margin), captionWidth);
        var mapOrigin = new MapPoint((width - layout.Width) / 2, Margin + captionHeight - CaptionMargin);
        var height = mapOrigin.Y + layout.Height + Margin;
        var svg = CreateElement(
            "svg",
            [
                ("viewBox", $"0 0 {width:0} {height:0}"),
                ("width", $"{Math.Min(width, MaxDisplayWidth):0}"),
                ("role", "img"),
            ],
            CreateTitle(drawing.Caption[0]),
            new XElement(SvgNamespace + "style", StyleSheet),
            CreateElement("defs", [], CreateArrowhead()),
            CreateElement("rect", [("width", "100%"), ("height", "100%"), ("fill", "#fff")]),
            drawing.Caption.Select((line, index) => DrawCaptionLine(line, index, fontSize)),
            DrawMap(drawing, layout, mapOrigin, markScale)
        );
        return svg + "\n";
    }

    private static XElement CreateArrowhead() =>
        CreateElement(
            "marker",
            [("id", "way"), ("viewBox", "-5 -4 10 8"), ("orient", "auto"), ("markerWidth", 7), ("markerHeight", 7)],
            CreateElement("path", [("d", "M-4 -3 4 0 -4 3z"), ("fill", "#64748b")])
        );

    private static XElement DrawCaptionLine(string line, int index, double fontSize) =>
        CreateElement(
            "text",
            [
                ("class", index == 0 ? "caption title" : "caption"),
                ("x", CaptionMargin),
                ("y", Math.Round(CaptionTop + (LineHeightPerFontSize * fontSize * (index + 1)))),
                ("style", $"font-size: {fontSize:0}px"),
            ],
            line
        );

    private static XElement DrawMap(NetworkDrawing drawing, MapLayout layout, MapPoint origin, double markScale)
    {
        // Highlighted links come last, so that they are drawn on top.
        var links = drawing
            .Network.Links.Index()
            .OrderBy(entry => drawing.GetHighlight(entry.Item))
            .Select(entry => DrawLink(drawing, entry.Item, layout.LinkCurves[entry.Index], markScale));
        var nodes = drawing.Network.Nodes.Zip(layout.NodePositions, (node, position) =>
            DrawNode(drawing, node, position, markScale)
        );
        return CreateElement(
            "g",
            [
                ("transform", $"translate({origin.X:0} {origin.Y:0})"),
                ("class", markScale > MaxShrinkageWithThickLines ? "large" : null),
            ],
            links,
            nodes
        );
    }

    private static XElement DrawLink(NetworkDrawing drawing, Link link, LinkCurve curve, double markScale)
    {
        var highlight = drawing.GetHighlight(link);
        var line = CreateElement(
            "path",
            [
                ("class", "link" + GetClassSuffix(highlight)),
                ("d", curve.ToSvgPath()),
                ("marker-mid", link.Directed ? "url(#way)" : null),
            ]
        );
        var cross = highlight == DrawingHighlight.InCut ? DrawCross(curve.Middle, markScale) : null;
        return CreateElement("g", [], CreateTitle(drawing.GetLabel(ComponentId.Link(link.Name))), line, cross);
    }

    private static XElement DrawNode(NetworkDrawing drawing, Node node, MapPoint position, double markScale)
    {
        var highlight = drawing.GetHighlight(node);
        var shape = drawing.PairEnds.Contains(node.Name)
            ? DrawPairEndSquare(position, highlight, markScale)
            : DrawNodeCircle(position, highlight);
        var cross = highlight == DrawingHighlight.InCut ? DrawCross(position, markScale) : null;
        var name = CreateElement("text", [("x", position.X), ("y", position.Y + NodeLabelOffset)], node.Name);
        return CreateElement("g", [], CreateTitle(drawing.GetLabel(ComponentId.Node(node.Name))), shape, cross, name);
    }

    private static XElement DrawPairEndSquare(MapPoint center, DrawingHighlight highlight, double markScale)
    {
        var halfSide = NodeRadius * markScale;
        return CreateElement(
            "rect",
            [
                ("class", "node end" + GetClassSuffix(highlight)),
                ("x", $"{center.X - halfSide:0}"),
                ("y", $"{center.Y - halfSide:0}"),
                ("width", $"{2 * halfSide:0}"),
                ("height", $"{2 * halfSide:0}"),
            ]
        );
    }

    private static XElement DrawNodeCircle(MapPoint center, DrawingHighlight highlight) =>
        CreateElement(
            "circle",
            [("class", "node" + GetClassSuffix(highlight)), ("cx", center.X), ("cy", center.Y), ("r", NodeRadius)]
        );

    private static XElement DrawCross(MapPoint center, double markScale) =>
        CreateElement(
            "text",
            [
                ("class", "cross"),
                ("x", center.X),
                ("y", $"{center.Y + (CrossBaselineOffset * markScale):0}"),
                ("style", $"font-size: {CrossFontSize * markScale:0}px"),
            ],
            "×"
        );

    private static string GetClassSuffix(DrawingHighlight highlight) =>
        highlight switch
        {
            DrawingHighlight.InCut => " cut",
            DrawingHighlight.Down => " down",
            _ => "",
        };

    private static XElement CreateTitle(string text) => CreateElement("title", [], text);

    /// <summary>Creates an SVG element. Attributes whose value is null are left out, and text is sanitized.</summary>
    private static XElement CreateElement(
        string name,
        (string Name, object? Value)[] attributes,
        params object?[] content
    ) =>
        new(
            SvgNamespace + name,
            attributes
                .Where(attribute => attribute.Value is not null)
                .Select(attribute => new XAttribute(attribute.Name, attribute.Value!)),
            content.Select(part => part is string text ? TextSanitizer.Sanitize(text) : part)
        );
}
