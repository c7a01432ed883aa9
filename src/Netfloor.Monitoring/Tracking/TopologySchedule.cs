namespace Netfloor.Monitoring.Tracking;

/// <summary>Decides when the topology is built again from the devices' tables.</summary>
/// <remarks>
/// Only one build runs at a time, and the pause after it is several times as long as the build took. That leaves the
/// processor free for polls and bounds while thousands of tables come in.
/// </remarks>
internal sealed class TopologySchedule
{
    // Each pause is a multiple of the duration of the last build.
    private const int UrgentPauseFactor = 3;
    private const int DeferredPauseFactor = 100;

    private Urgency _urgency;
    private bool _isBuilding;
    private DateTimeOffset _lastBuildEnd;
    private TimeSpan _lastBuildDuration;

    private enum Urgency
    {
        NotRequested,
        Deferred,
        Urgent,
    }

    /// <summary>Whether a build has been requested or is running.</summary>
    public bool IsPending => _isBuilding || _urgency != Urgency.NotRequested;

    /// <summary>Requests a build because the tables may show links that are not known yet.</summary>
    public void RequestSoon() => _urgency = Urgency.Urgent;

    /// <summary>Requests a build for a change that the links' states show already, so that it can wait.</summary>
    public void RequestEventually()
    {
        if (_urgency == Urgency.NotRequested)
        {
            _urgency = Urgency.Deferred;
        }
    }

    public bool IsDue(DateTimeOffset now)
    {
        if (_isBuilding || _urgency == Urgency.NotRequested)
        {
            return false;
        }

        var pauseFactor = _urgency == Urgency.Urgent ? UrgentPauseFactor : DeferredPauseFactor;

        // The absolute value keeps a clock that was set back from holding up the next build.
        return (now - _lastBuildEnd).Duration() >= pauseFactor * _lastBuildDuration;
    }

    public void OnBuildStarted()
    {
        _isBuilding = true;
        _urgency = Urgency.NotRequested;
    }

    public void OnBuildEnded(DateTimeOffset at, TimeSpan duration)
    {
        _isBuilding = false;
        _lastBuildEnd = at;
        _lastBuildDuration = duration;
    }
}
