using System.Text.Json.Nodes;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>Runs the later steps of a short command on a toy input, on another core, while the first steps read the real one.</summary>
/// <remarks>Such a command spends most of its time loading and compiling code, which each thread does for all.</remarks>
internal static class WarmUp
{
    public static void Start(string? command)
    {
        Action? work = command switch
        {
            "analyze" or "explain" or "advise" => SolveAndPrint,
            CheckCommand.Name => PrepareRequest,
            _ => null,
        };
        if (work is not null && Environment.ProcessorCount > 1)
        {
            new Thread(work.Invoke) { IsBackground = true, Name = "warm-up" }.Start();
        }
    }

    // The smallest network that no reduction solves.
    private static void SolveAndPrint()
    {
        var links = Array.ConvertAll(["ab", "ac", "bc", "bd", "cd"], ends => new Link(ends, ends[..1], ends[1..]));
        var network = new Network([new("a"), new("b"), new("c"), new("d")], links, []);
        var (figures, pair) = (new Figures(network, _ => new Figure(0.1)), new Pair("") { From = ["a"], To = ["d"] });
        new PairSolver(network, pair).Solve(figures, new SolveOptions(), CancellationToken.None);
        new PairExplainer(network, pair).SmallestCutSize(figures, CancellationToken.None);
        new Terminal(TextWriter.Null, TextWriter.Null).WriteTable(
            ["a"],
            [
                ["b"],
            ]
        );
    }

    // Nothing is sent.
    private static void PrepareRequest()
    {
        using var remote = new RemoteServer("http://localhost", caFile: null, TimeSpan.FromSeconds(1));
        using var socket = new System.Net.Sockets.Socket(
            System.Net.Sockets.SocketType.Stream,
            System.Net.Sockets.ProtocolType.Tcp
        );
        _ = (double?)JsonNode.Parse("""{"a": [0.5]}""")?["a"]?[0];
    }
}
