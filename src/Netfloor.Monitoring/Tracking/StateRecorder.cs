using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Acts on the verdicts of <see cref="StateJudge"/>: keeps, logs and records them, and asks for the polls that they call for.</summary>
internal sealed class StateRecorder(Recorder recorder, ILogger log)
{
    // A router's ports come back one line card at a time.
    private static readonly TimeSpan TimeToComeBack = TimeSpan.FromMinutes(2);

    /// <summary>How many times a state has changed.</summary>
    public long Changes { get; private set; }

    /// <summary>Updates all that a device's new poll, or its failure, bears on.</summary>
    public void AfterPoll(TrackedDevice device, DateTimeOffset now)
    {
        device.Links.ForEach(link => Update(link, now, device));
        var silent = device.Links.SelectMany(link => link.Ends).Select(end => end.Device).Where(other => other.Reachable == false);
        foreach (var each in silent.Prepend(device).Distinct())
        {
            Update(each, now);
        }
    }

    public void Update(TrackedLink link, DateTimeOffset now, TrackedDevice? polled = null)
    {
        var (first, last) = (link.Ends[0], link.Ends[^1]);
        var before = link.Verdict;
        var ports = LinkStatus.Of(first.Device.StatusOf(first.Port), last.Device.StatusOf(last.Port));
        var changedAt = polled?.Poll?.Ports.GetValueOrDefault((polled == first.Device ? first : last).Port).ChangedAt;
        var isNews = ports != before.Ports || changedAt is not null;
        var hasMoved = isNews && (before.Ports is PortStatus.Down or PortStatus.Shut || changedAt is not null);
        var isUnconfirmed = ports == PortStatus.Up && link.IsUnlisted;
        link.Verdict = StateJudge.Link(before, ports, hasMoved, !link.IsUnlisted, now);
        foreach (var (device, _) in link.Ends)
        {
            // It may have been plugged in somewhere else. The other end tells whether it was shut, and whether its router still lives.
            if (ports == PortStatus.Up && hasMoved)
            {
                device.Session.ReadSoon();
            }
            else if (isNews && ports is PortStatus.Down or PortStatus.Shut && device != polled)
            {
                device.Session.PollSoon();
            }

            if (isUnconfirmed)
            {
                device.Session.ReadEventually();
            }
        }

        if (link.Status != before.Status)
        {
            var why = link.Status == PortStatus.Unknown && isUnconfirmed ? ": its ports are up, but neither end lists the other as a neighbour" : "";
            var level = before.Status == PortStatus.Unknown && link.Status == PortStatus.Up ? LogLevel.Debug : LogLevel.Information;
            log.LinkChanged(level, link.Id.Name, link.Status.ToString().ToLowerInvariant() + why);
            Changes++;
        }

        Record(link, changedAt, now);
    }

    private void Record(TrackedLink link, DateTimeOffset? changedAt, DateTimeOffset now)
    {
        var seen = link.Ends.Select(end => end.Device.Poll?.At).ToList();
        if (link.Status == PortStatus.Up)
        {
            recorder.SawUp(link.Id, seen.Min()!.Value, changedAt);
            return;
        }

        if (link.Status == PortStatus.Unknown || now < link.Verdict.ExcusedUntil)
        {
            recorder.LostSight(link.Id);
            return;
        }

        var isNew = recorder.DownSince(link.Id) is null;
        var inDoubtSince = link.Verdict.InDoubtSince ?? (isNew ? now : null);
        recorder.SawDown(link.Id, seen.Max()!.Value, StateJudge.KindOf(link.Verdict, recorder.IsDownAsPlanned(link.Id), now), changedAt);
        if (inDoubtSince is not null && link.Status == PortStatus.Shut && !isNew)
        {
            // A shut port looks like a fault from the far end, which may have been asked first.
            recorder.Reclassify(link.Id, OutageKind.Planned);
        }

        var areBothHeard = link.Ends.All(end =>
            end.Device.Poll is { } poll && (poll.At >= inDoubtSince || end.Device.StatusOf(end.Port) is PortStatus.Down or PortStatus.Shut)
        );
        link.Verdict = link.Verdict with { InDoubtSince = areBothHeard || now - inDoubtSince > recorder.LongestGap ? null : inDoubtSince };
    }

    private void Update(TrackedDevice device, DateTimeOffset now)
    {
        var farEnds = device.Links.SelectMany(link => link.Ends).Where(end => end.Device != device).Select(end => end.Device.StatusOf(end.Port));
        var status = StateJudge.Device(device.Reachable, farEnds);
        var isDead = status == PortStatus.Down;
        if (status != device.Status)
        {
            var words = isDead ? "down: it is silent and its neighbours' ports to it are down" : $"{status}";
            log.DeviceJudged(isDead ? LogLevel.Warning : LogLevel.Debug, device.Name, words);
            device.Status = status;
            Changes++;
        }

        if (isDead)
        {
            TakeOverOutages(device, now);
        }
        else if (device.Poll is not { } poll)
        {
            recorder.LostSight(device.Id);
        }
        else if (recorder.DownSince(device.Id) is not null && StateJudge.IsBooting(device.Links.Select(link => link.Verdict), now))
        {
            recorder.SawDown(device.Id, now, OutageKind.Fault);
        }
        else
        {
            recorder.SawUp(device.Id, poll.At);
        }
    }

    private void TakeOverOutages(TrackedDevice device, DateTimeOffset now)
    {
        var young = device.Links.FindAll(link => link.Verdict.InDoubtSince is not null);
        recorder.SawDown(device.Id, now, OutageKind.Fault, young.Min(link => recorder.DownSince(link.Id)));
        foreach (var link in device.Links.Where(link => link.Verdict.InDoubtSince is not null || recorder.DownSince(link.Id) is null))
        {
            recorder.Withdraw(link.Id);
            link.Verdict = link.Verdict with { InDoubtSince = null, ExcusedUntil = now + TimeToComeBack + recorder.LongestGap };
        }
    }
}
