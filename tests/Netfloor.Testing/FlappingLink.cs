using System.Collections.Concurrent;
using Netfloor.Demo;
using Netfloor.History;

namespace Netfloor.Testing;

/// <summary>One time that a simulated cable was cut and repaired.</summary>
/// <param name="Inner">From just after the cut to just before the repair. The link was down throughout.</param>
/// <param name="Outer">From just before the cut to just after the repair.</param>
internal sealed record LinkCut(Period Inner, Period Outer);

/// <summary>
/// Cuts and repairs one simulated cable at random times. It records the ground truth: when the cable was cut, and when
/// the agents at its two ends answered a request.
/// </summary>
internal sealed class FlappingLink(ClusterRig rig, SimulatedPort port, Random random)
{
    private readonly ConcurrentQueue<DateTimeOffset> _answerTimes = [];
    private readonly List<LinkCut> _cuts = [];

    public SimulatedPort Port => port;

    public string Name => port.Cable.Name;

    /// <summary>The cuts in order. Read this only after <see cref="RunAsync"/> has ended.</summary>
    public IReadOnlyList<LinkCut> Cuts => _cuts;

    /// <summary>Whether the agents' answers cannot show a cut, however they are evaluated.</summary>
    /// <remarks>
    /// An agent dates only a port's last change. So a cut leaves no trace if neither end answers a request from its
    /// start until a later cut has begun, and the next answer finds the port down because of that later cut.
    /// </remarks>
    public static bool IsUndetectable(
        LinkCut cut,
        IEnumerable<LinkCut> allCuts,
        IEnumerable<DateTimeOffset> answerTimes
    )
    {
        var nextAnswer = answerTimes.Where(time => time >= cut.Inner.Start).DefaultIfEmpty().Min();
        return allCuts.Any(later => later.Outer.Start > cut.Outer.End && later.Outer.Contains(nextAnswer));
    }

    public bool IsUndetectable(LinkCut cut) => IsUndetectable(cut, _cuts, _answerTimes);

    /// <summary>Makes at least one cut, and goes on until it is stopped. It leaves the cable repaired.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        port.Router.RequestReceived += RecordAnswer;
        port.Peer.Router.RequestReceived += RecordAnswer;
        do
        {
            await Task.Delay(random.Next(1000, 6000), CancellationToken.None);
            var cut = SetCut(isCut: true);
            await Task.Delay(random.Next(200, 4000), CancellationToken.None);
            var repair = SetCut(isCut: false);
            _cuts.Add(new LinkCut(new Period(cut.After, repair.Before), new Period(cut.Before, repair.After)));
        } while (!stop.IsCancellationRequested);
    }

    private void RecordAnswer(SimulatedRequest request)
    {
        if (request.IsAnswered)
        {
            _answerTimes.Enqueue(request.At);
        }
    }

    private (DateTimeOffset Before, DateTimeOffset After) SetCut(bool isCut)
    {
        var before = DateTimeOffset.UtcNow;
        rig.SetCut(port, isCut);
        return (before, DateTimeOffset.UtcNow);
    }
}
