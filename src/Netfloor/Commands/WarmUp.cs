using System.Net.Sockets;
using System.Text.Json.Nodes;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Shortens the run time of quick commands. While the main thread reads the real input, a background thread runs the
/// command's later steps on a toy input and discards the results.
/// </summary>
/// <remarks>
/// Such a command spends most of its time loading assemblies and JIT-compiling code. Code that one thread has compiled
/// is ready for all threads.
/// </remarks>
internal static class WarmUp
{
    public static void Start(string? commandName)
    {
        ThreadStart? warmUp = commandName switch
        {
            "analyze" or "explain" or "advise" => WarmUpSolverAndTables,
            CheckCommand.Name => WarmUpHttpAndJson,
            _ => null,
        };
        if (warmUp is not null && Environment.ProcessorCount > 1)
        {
            new Thread(warmUp) { IsBackground = true, Name = "warm-up" }.Start();
        }
    }

    private static void WarmUpSolverAndTables()
    {
        // The bridge network is the smallest that series and parallel reductions cannot solve.
        var links = Array.ConvertAll(["ab", "ac", "bc", "bd", "cd"], ends => new Link(ends, ends[..1], ends[1..]));
        var network = new Network([new("a"), new("b"), new("c"), new("d")], links, []);
        var figures = new Figures(network, _ => new Figure(0.1));
        var pair = new Pair("") { From = ["a"], To = ["d"] };
        new PairSolver(network, pair).Solve(figures, new SolveOptions(), CancellationToken.None);
        new PairExplainer(network, pair).SmallestCutSize(figures, CancellationToken.None);

        string[] row = ["b"];
        new Terminal(TextWriter.Null, TextWriter.Null).WriteTable(["a"], [row]);
    }

    // The client and the socket are only created. Nothing is sent.
    private static void WarmUpHttpAndJson()
    {
        using var server = new RemoteServer("http://localhost", caFile: null, TimeSpan.FromSeconds(1));
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        _ = (double?)JsonNode.Parse("""{"a": [0.5]}""")?["a"]?[0];
    }
}
