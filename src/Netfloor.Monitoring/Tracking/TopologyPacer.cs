using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Builds topologies off the caller's loop, with a rest longer than the work, so that states keep flowing while thousands of readings come in.</summary>
internal sealed class TopologyPacer(TrackedNetwork network, TimeProvider time, ILogger log)
{
    // How many times as long as the last topology took it waits before the next, and before one that can wait.
    private const int Rest = 3;
    private const int LongRest = 100;

    private (TopologyInput Input, Task<Topology> Task)? _building;
    private (long At, TimeSpan Took) _built;

    /// <summary>Raised on another thread when a topology is ready.</summary>
    public event Action? Built;

    public bool IsBuilding => _building is not null;

    /// <summary>Whether <see cref="Step"/> has something to do.</summary>
    public bool IsDue =>
        _building?.Task.IsCompleted
        ?? (
            network.WantsTopology
            && time.GetElapsedTime(_built.At) >= (network.CanTopologyWait ? LongRest : Rest) * _built.Took
        );

    /// <summary>Hands a finished topology to the network, and starts the next if it is time.</summary>
    public void Step()
    {
        if (_building is (var input, { IsCompleted: true } done))
        {
            _building = null;
            if (done.Exception is { } failure)
            {
                log.JobFailed(JobHealth.Discovery, failure.GetBaseException().Message);
            }
            else
            {
                network.Take(done.Result, input);
            }
        }

        if (!IsBuilding && IsDue)
        {
            var (next, started) = (network.StartTopology(), time.GetTimestamp());
            _building = (next, Task.Run(() => Build(next, started)));
            _building.Value.Task.ContinueWith(_ => Built?.Invoke(), TaskScheduler.Default);
        }
    }

    private Topology Build(TopologyInput input, long started)
    {
        try
        {
            return input.Build();
        }
        finally
        {
            _built = (time.GetTimestamp(), time.GetElapsedTime(started));
        }
    }
}
