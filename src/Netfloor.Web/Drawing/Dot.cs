using System.Text;

namespace Netfloor.Web.Drawing;

/// <summary>Graphviz's language.</summary>
internal static class Dot
{
    public static string Of(NetworkDrawing sketch)
    {
        var (network, text) = (sketch.Network, new StringBuilder("graph netfloor {\n"));
        text.Append(
            $"  graph [label=\"{string.Join("\\n", sketch.Caption.Select(Escaped))}\", labelloc=t, layout=neato, overlap=false];\n  node [shape=ellipse];\n"
        );
        foreach (var node in network.Nodes)
        {
            text.Append(
                $"  \"{Escaped(node.Name)}\" [tooltip=\"{Escaped(sketch.Label(ComponentId.Node(node.Name)))}\"{(sketch.Ends.Contains(node.Name) ? ", shape=box, peripheries=2" : "")}{Style(sketch.MarkOf(node))}];\n"
            );
        }

        foreach (var link in network.Links)
        {
            var (mark, label) = (sketch.MarkOf(link), Escaped(sketch.Label(ComponentId.Link(link.Name))));
            text.Append(
                $"  \"{Escaped(link.From)}\" -- \"{Escaped(link.To)}\" [{(mark == Mark.InCut ? "label" : "tooltip")}=\"{label}\"{(link.Directed ? ", dir=forward" : "")}{Style(mark)}];\n"
            );
        }

        return text.Append("}\n").ToString();
    }

    private static string Style(Mark mark) =>
        mark switch
        {
            Mark.InCut => ", color=\"#c2410c\", penwidth=4",
            Mark.Down => ", color=gray, style=dashed",
            _ => "",
        };

    private static string Escaped(string text) => Printable.Text(text).Replace("\\", "\\\\").Replace("\"", "\\\"");
}
