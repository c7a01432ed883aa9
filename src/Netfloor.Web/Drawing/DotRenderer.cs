using System.Text;

namespace Netfloor.Web.Drawing;

/// <summary>Writes a drawing of a network in DOT, the language of Graphviz.</summary>
internal static class DotRenderer
{
    public static string Render(NetworkDrawing drawing)
    {
        var caption = string.Join("\\n", drawing.Caption.Select(Escape));
        var dot = new StringBuilder("graph netfloor {\n");
        dot.Append($"  graph [label=\"{caption}\", labelloc=t, layout=neato, overlap=false];\n");
        dot.Append("  node [shape=ellipse];\n");
        foreach (var node in drawing.Network.Nodes)
        {
            dot.Append(FormatNode(drawing, node));
        }

        foreach (var link in drawing.Network.Links)
        {
            dot.Append(FormatLink(drawing, link));
        }

        return dot.Append("}\n").ToString();
    }

    private static string FormatNode(NetworkDrawing drawing, Node node)
    {
        var label = Escape(drawing.GetLabel(ComponentId.Node(node.Name)));
        var shape = drawing.PairEnds.Contains(node.Name) ? ", shape=box, peripheries=2" : "";
        var style = GetStyle(drawing.GetHighlight(node));
        return $"  \"{Escape(node.Name)}\" [tooltip=\"{label}\"{shape}{style}];\n";
    }

    private static string FormatLink(NetworkDrawing drawing, Link link)
    {
        var highlight = drawing.GetHighlight(link);
        var label = Escape(drawing.GetLabel(ComponentId.Link(link.Name)));
        var labelAttribute = highlight == DrawingHighlight.InCut ? "label" : "tooltip";
        var direction = link.Directed ? ", dir=forward" : "";
        var attributes = $"{labelAttribute}=\"{label}\"{direction}{GetStyle(highlight)}";
        return $"  \"{Escape(link.From)}\" -- \"{Escape(link.To)}\" [{attributes}];\n";
    }

    private static string GetStyle(DrawingHighlight highlight) =>
        highlight switch
        {
            DrawingHighlight.InCut => ", color=\"#c2410c\", penwidth=4",
            DrawingHighlight.Down => ", color=gray, style=dashed",
            _ => "",
        };

    private static string Escape(string text) =>
        TextSanitizer.Sanitize(text).Replace("\\", "\\\\").Replace("\"", "\\\"");
}
