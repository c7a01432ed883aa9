using Microsoft.Extensions.Logging;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.Service;

namespace Netfloor.Tracking;

/// <summary>Decides from the polls what is up, down or unknown, and whose outage it is.</summary>
internal sealed class StateJudge(Recorder recorder, ILogger log)
{
    // LLDP usually speaks every 30 s, so a repaired link may take two of those to be listed again.
    private static readonly TimeSpan TimeToBeListed = TimeSpan.FromSeconds(65);

    // A router's ports come back one line card at a time.
    private static readonly TimeSpan TimeToComeBack = TimeSpan.FromMinutes(2);

    // A port that is opened again takes a moment to come up, and the far end's last poll may be older still.
    private static readonly TimeSpan TimeToOpen = TimeSpan.FromSeconds(30);

    /// <summary>How many times a state has changed.</summary>
    public long Changes { get; private set; }

    /// <summary>Judges all that a device's new poll, or its failure, bears on.</summary>
    public void AfterPoll(TrackedDevice device, DateTimeOffset now)
    {
        foreach (var link in device.Links)
        {
            Judge(link, now, device);
        }

        JudgeDevice(device, now);
        foreach (
            var neighbor in device
                .Links.SelectMany(link => link.Ends)
                .Select(end => end.Device)
                .Where(other => other != device && other.Reachable == false)
                .Distinct()
        )
        {
            JudgeDevice(neighbor, now);
        }
    }

    /// <param name="link">The link.</param>
    /// <param name="now">The time.</param>
    /// <param name="polled">The end whose poll is new, if any is.</param>
    public void Judge(TrackedLink link, DateTimeOffset now, TrackedDevice? polled = null)
    {
        var (first, last) = (link.Ends[0], link.Ends[^1]);
        var ports = LinkStatus.Of(first.Device.StatusOf(first.Port), last.Device.StatusOf(last.Port));
        var changedAt = polled?.Poll?.Ports.GetValueOrDefault((polled == first.Device ? first : last).Port).ChangedAt;
        var wasDown = link.PortStatus is PortStatus.Down or PortStatus.Shut;
        if (ports != link.PortStatus || changedAt is not null)
        {
            Investigate(link, ports, polled, hasMoved: wasDown || changedAt is not null, now);
        }

        // Ports that are up without LLDP between them may lead to a dead media converter, or to another router by now.
        var isUnconfirmed = ports == PortStatus.Up && link.IsUnlisted;
        foreach (var end in isUnconfirmed ? link.Ends : [])
        {
            end.Device.Session.ReadEventually();
        }

        var status = isUnconfirmed && now - link.ChangedAt > TimeToBeListed ? PortStatus.Unknown : ports;
        if (status != link.Status)
        {
            log.LinkChanged(
                link.Status == PortStatus.Unknown && status == PortStatus.Up ? LogLevel.Debug : LogLevel.Information,
                link.Id.Name,
                Describe(status, isUnconfirmed)
            );
            (link.Status, Changes) = (status, Changes + 1);
        }

        Record(link, changedAt, now);
    }

    private static string Describe(PortStatus status, bool isUnconfirmed) =>
        status == PortStatus.Unknown && isUnconfirmed
            ? "unknown: its ports are up, but neither end lists the other as a neighbour"
            : status.ToString().ToLowerInvariant();

    private static void Investigate(TrackedLink link, PortStatus ports, TrackedDevice? polled, bool hasMoved, DateTimeOffset now)
    {
        (link.PortStatus, link.ChangedAt) = (ports, hasMoved ? now : link.ChangedAt);
        foreach (var (device, _) in link.Ends)
        {
            if (ports == PortStatus.Up && hasMoved)
            {
                // It may have been plugged in somewhere else.
                device.Session.ReadSoon();
            }
            else if (ports is PortStatus.Down or PortStatus.Shut && device != polled)
            {
                // The other end tells whether it was shut, and whether its router still lives.
                device.Session.PollSoon();
            }
        }
    }

    private static IEnumerable<PortStatus?> FarEnds(TrackedDevice device) =>
        device.Links.SelectMany(link => link.Ends).Where(end => end.Device != device).Select(end => end.Device.StatusOf(end.Port));

    private void Record(TrackedLink link, DateTimeOffset? changedAt, DateTimeOffset now)
    {
        var seen = link.Ends.Select(end => end.Device.Poll?.At).ToList();
        if (link.Status == PortStatus.Up)
        {
            recorder.SawUp(link.Id, seen.Min()!.Value, changedAt);
            (link.InDoubtSince, link.ExcusedUntil) = (null, default);
            return;
        }

        if (link.Status == PortStatus.Unknown || now < link.ExcusedUntil)
        {
            recorder.LostSight(link.Id);
            return;
        }

        var isNew = recorder.DownSince(link.Id) is null;
        link.InDoubtSince ??= isNew ? now : null;
        var isPlanned = link.Status == PortStatus.Shut || (recorder.IsDownAsPlanned(link.Id) && now - link.ChangedAt < TimeToOpen);
        recorder.SawDown(link.Id, seen.Max()!.Value, isPlanned ? OutageKind.Planned : OutageKind.Fault, changedAt);
        if (link.InDoubtSince is not null && link.Status == PortStatus.Shut && !isNew)
        {
            // A shut port looks like a fault from the far end, which may have been asked first.
            recorder.Reclassify(link.Id, OutageKind.Planned);
        }

        var areBothHeard = link.Ends.All(end =>
            end.Device.Poll is { } poll && (poll.At >= link.InDoubtSince || end.Device.StatusOf(end.Port) is PortStatus.Down or PortStatus.Shut)
        );
        link.InDoubtSince = areBothHeard || now - link.InDoubtSince > recorder.LongestGap ? null : link.InDoubtSince;
    }

    // Silence alone proves nothing, and one dead link would explain the silence of a router that has no other.
    private void JudgeDevice(TrackedDevice device, DateTimeOffset now)
    {
        var farEnds = device.Reachable == false ? FarEnds(device).ToList() : [];
        var isDead = farEnds.Count(end => end == PortStatus.Down) >= 2 && !farEnds.Contains(PortStatus.Up);
        var status =
            device.Poll is not null ? PortStatus.Up
            : isDead ? PortStatus.Down
            : PortStatus.Unknown;
        if (status != device.Status)
        {
            log.DeviceJudged(
                isDead ? LogLevel.Warning : LogLevel.Debug,
                device.Name,
                isDead ? "down: it is silent and its neighbours' ports to it are down" : $"{status}"
            );
            (device.Status, Changes) = (status, Changes + 1);
        }

        // A router that answers again, but none of whose links is back, is still out of service.
        var isBooting =
            status == PortStatus.Up
            && recorder.DownSince(device.Id) is not null
            && device.Links.Exists(link => now < link.ExcusedUntil)
            && device.Links.TrueForAll(link => link.Status != PortStatus.Up);
        if (isDead)
        {
            TakeOverOutages(device, now);
        }
        else if (isBooting)
        {
            recorder.SawDown(device.Id, now, OutageKind.Fault);
        }
        else if (device.Poll is { } poll)
        {
            recorder.SawUp(device.Id, poll.At);
        }
        else
        {
            recorder.LostSight(device.Id);
        }
    }

    private void TakeOverOutages(TrackedDevice device, DateTimeOffset now)
    {
        var young = device.Links.FindAll(link => link.InDoubtSince is not null);
        recorder.SawDown(device.Id, now, OutageKind.Fault, young.Min(link => recorder.DownSince(link.Id)));
        foreach (var link in device.Links.Where(link => link.InDoubtSince is not null || recorder.DownSince(link.Id) is null))
        {
            recorder.Withdraw(link.Id);
            (link.InDoubtSince, link.ExcusedUntil) = (null, now + TimeToComeBack + recorder.LongestGap);
        }
    }
}
