using System.Text;

namespace Netfloor.Web.Drawing;

/// <summary>Graphviz's language.</summary>
internal static class DotRenderer
{
    public static string Render(NetworkDrawing sketch)
    {
        var (network, text) = (sketch.Network, new StringBuilder("graph netfloor {\n"));
        text.Append(
            $"  graph [label=\"{string.Join("\\n", sketch.Caption.Select(Escaped))}\", labelloc=t, layout=neato, overlap=false];\n  node [shape=ellipse];\n"
        );
        foreach (var node in network.Nodes)
        {
            text.Append(
                $"  \"{Escaped(node.Name)}\" [tooltip=\"{Escaped(sketch.GetLabel(ComponentId.Node(node.Name)))}\"{(sketch.PairEnds.Contains(node.Name) ? ", shape=box, peripheries=2" : "")}{Style(sketch.GetHighlight(node))}];\n"
            );
        }

        foreach (var link in network.Links)
        {
            var (mark, label) = (sketch.GetHighlight(link), Escaped(sketch.GetLabel(ComponentId.Link(link.Name))));
            text.Append(
                $"  \"{Escaped(link.From)}\" -- \"{Escaped(link.To)}\" [{(mark == DrawingHighlight.InCut ? "label" : "tooltip")}=\"{label}\"{(link.Directed ? ", dir=forward" : "")}{Style(mark)}];\n"
            );
        }

        return text.Append("}\n").ToString();
    }

    private static string Style(DrawingHighlight mark) =>
        mark switch
        {
            DrawingHighlight.InCut => ", color=\"#c2410c\", penwidth=4",
            DrawingHighlight.Down => ", color=gray, style=dashed",
            _ => "",
        };

    private static string Escaped(string text) =>
        TextSanitizer.Sanitize(text).Replace("\\", "\\\\").Replace("\"", "\\\"");
}
