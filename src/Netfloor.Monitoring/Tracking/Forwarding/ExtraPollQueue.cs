namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Holds the devices that a trace has newly reached, and releases them for polls at a bounded rate.</summary>
/// <remarks>
/// Without such polls a trace would grow by one hop in each round. The limit is a token bucket, which keeps the first
/// traces of a large network from flooding it.
/// </remarks>
internal sealed class ExtraPollQueue
{
    private const double PollsPerSecond = 500;
    private const double MaxBurst = 200;

    private readonly Queue<TrackedDevice> _queue = [];
    private readonly HashSet<TrackedDevice> _queued = [];
    private double _tokens = MaxBurst;
    private DateTimeOffset _refilledAt;

    public void Add(IEnumerable<TrackedDevice> devices)
    {
        foreach (var device in devices)
        {
            if (_queued.Add(device))
            {
                _queue.Enqueue(device);
            }
        }
    }

    /// <summary>Removes and returns the devices that may be polled now, the longest wait first.</summary>
    public List<TrackedDevice> TakeDue(DateTimeOffset now)
    {
        var elapsedSeconds = Math.Max(0, (now - _refilledAt).TotalSeconds);
        _tokens = Math.Min(MaxBurst, _tokens + (elapsedSeconds * PollsPerSecond));
        _refilledAt = now;

        var due = new List<TrackedDevice>();
        while (_tokens >= 1 && _queue.TryDequeue(out var device))
        {
            _queued.Remove(device);

            // A scheduled poll may have brought the answers meanwhile.
            if (!device.Routes.Queries.Destinations.All(device.Routes.Answers.Forwarding.ContainsKey))
            {
                _tokens--;
                due.Add(device);
            }
        }

        return due;
    }
}
