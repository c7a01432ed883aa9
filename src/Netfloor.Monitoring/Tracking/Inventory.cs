using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The links that are cabled. One that fails drops out of LLDP but stays here, until another takes its place or it times out.</summary>
internal sealed class Inventory
{
    private readonly ObservationLog _observations;
    private readonly ILogger _log;
    private readonly Dictionary<string, Cable> _cables = [];
    private Dictionary<string, LinkFound> _returning = [];
    private HashSet<string> _listed = [];

    public Inventory(IReadOnlyList<StoredLink> stored, ObservationLog observations, ILogger log, DateTimeOffset now)
    {
        (_observations, _log) = (observations, log);
        Retired = [.. stored.Where(link => link.RetiredAt is not null).Select(link => link.Name)];
        foreach (var cable in stored.Where(link => link.RetiredAt is null).Select(link => link.ToCable()))
        {
            _cables[cable.Name] = cable;
            _listed.Add(cable.Name);
            if (Judgement.Links.GetValueOrDefault(cable.Name) is not { Retired: null })
            {
                observations.Add(FoundLinks.Of(cable, now));
            }
        }
    }

    public IReadOnlyDictionary<string, Cable> Cables => _cables;

    /// <summary>What discovery should recognise: the links in use first, and then those that may come back.</summary>
    public List<KnownCable> Known =>
        [
            .. from link in Judgement.Links.Values
            where link.Retired is null or { MayReturn: true }
            orderby link.Retired is not null
            select new KnownCable(
                _cables.GetValueOrDefault(link.Link.Link, link.Link.ToCable()),
                IsMutual: link.Link.Ends.All(end =>
                    end.Peers is not null || end.Hears.Keys.Any(key => key != PolledEnd.UnknownKey)
                ),
                IsRouted: link.Link.Ends.Any(end => end.Peers?.Keys.Any(Settings.Protocols.Cover) == true)
            ),
        ];

    /// <summary>Retired links that the tables show again. They are polled, and come back once they work.</summary>
    public IEnumerable<LinkFound> Returning => _returning.Values;

    /// <summary>Replaced whole, since snapshots share it.</summary>
    public ImmutableHashSet<string> Retired { get; private set; }

    /// <summary>Rises when what must be polled may have changed.</summary>
    public long Version { get; private set; }

    public DiscoverySettings Settings { get; set; } = DiscoverySettings.Default;

    private Judgement Judgement => _observations.Judgement;

    /// <param name="topology">What the neighbour tables show now.</param>
    /// <param name="read">The devices that it was built from.</param>
    /// <param name="ended">The names of the links that the config retires.</param>
    /// <param name="now">The time.</param>
    /// <returns>The links that are new.</returns>
    public List<LinkFound> Merge(
        Topology topology,
        IReadOnlyDictionary<string, Device> read,
        IReadOnlyList<string> ended,
        DateTimeOffset now
    )
    {
        _listed = [.. topology.Links.Select(link => link.Cable.Name)];
        var byHand = CableIndex.Matching(ended, _cables.Keys.Union(_listed));
        var excluded = new Exclusions(topology, read, Settings);
        var unrouted = topology
            .Excluded.Where(other => other.IsUnrouted)
            .SelectMany(other => other.Link.Cable.Ports)
            .ToHashSet();
        foreach (
            var (name, cable) in _cables
                .ToList()
                .Where(link => byHand.Contains(link.Key) || !_listed.Contains(link.Key))
        )
        {
            if (
                (byHand.Contains(name) ? "the config says so" : excluded.WhyGone(cable, Judgement.Links[name].Link)) is
                { } reason
            )
            {
                Retire(new LinkRetired(name, now), reason);
            }
            else if (cable.Ports.Any(unrouted.Contains))
            {
                // That cable is no link yet, and so cannot replace it. It takes over its entry once it has an adjacency.
                Retire(new LinkRetired(name, now, MayReturn: true), "a cable with no adjacency has taken its port");
            }
        }

        foreach (var name in byHand.Where(name => Judgement.Links.GetValueOrDefault(name)?.Retired?.MayReturn == true))
        {
            _observations.Add(new LinkRetired(name, now));
        }

        var mounts = Judgement.Places.ToLookup(
            place => place.Key.Device,
            place => new Mount(place.Value.Card, place.Value.Chassis)
        );
        var (fresh, hasChanged) = (new List<LinkFound>(), _returning.Count > 0);
        _returning = [];
        foreach (var link in topology.Links.Where(link => !byHand.Contains(link.Cable.Name)))
        {
            // A link that was ended for good starts afresh in routing, and at a device that no longer serves a neighbour table.
            var known = Judgement.Links.GetValueOrDefault(link.Cable.Name);
            var before = known
                ?.Link.Ends.Select(end => end.Within(Settings.Protocols))
                .Select(end =>
                    known.Retired?.MayReturn != false
                        ? end
                        : end with
                        {
                            Peers = null,
                            Hears =
                                Judgement.ViewOf(end.Device).Discovery == DiscoveryState.Off
                                    ? ImmutableDictionary<string, string>.Empty
                                    : end.Hears,
                        }
                );
            var found = FoundLinks.Of(
                link,
                before ?? [],
                (end, port) => Place.Of(read[end.Device].Reading, port, mounts[end.Device]),
                now
            );
            if (Retired.Contains(found.Link))
            {
                _returning[found.Link] = found;
            }
            else if (known is null)
            {
                fresh.AddRange(MayBeOneWay(found) ? [] : [found]);
            }
            else if (!found.IsTheSameAs(known.Link))
            {
                _observations.Add(found);
                hasChanged = true;
            }
        }

        Admit(fresh, now);
        Version += hasChanged || _returning.Count > 0 ? 1 : 0;
        return fresh;
    }

    /// <summary>Lets links come back, be replaced or time out, as their latest verdicts call for.</summary>
    /// <param name="isPolled">Whether a device is in the config. A link to one that is not is left as it is.</param>
    /// <param name="now">The time.</param>
    public void Review(Func<string, bool> isPolled, DateTimeOffset now)
    {
        Admit([.. Judgement.Working(_returning.Values).Select(link => link with { At = now })], now);
        var failing = _cables
            .Keys.Select(name => Judgement.Links[name])
            .Where(link => link.NotUpSince is not null)
            .ToList();
        foreach (var old in failing.Where(link => link.Link.Ends.All(end => isPolled(end.Device))))
        {
            var isListed = _listed.Contains(old.Link.Link);
            var heirs =
                isListed && !old.Verdict.IsDown
                    ? []
                    : Near(old.Link)
                        .Where(young => Successions.IsReplacedBy(old, young, isListed, Judgement.Lineage))
                        .ToList();
            if (heirs.Count > 0)
            {
                Replace(
                    old.Link,
                    heirs.ConvertAll(heir => heir.Link),
                    [.. Near(old.Link).Concat(heirs.SelectMany(heir => Near(heir.Link))).Select(link => link.Link)],
                    now
                );
            }
            else if (now - old.NotUpSince > Settings.RetireAfter && old.Line.PausedAt is null)
            {
                Retire(
                    new LinkRetired(old.Link.Link, now, MayReturn: true),
                    "it has not been up for longer than retire_after"
                );
            }
        }
    }

    /// <summary>The same device goes by another name, and so do its links.</summary>
    public void Rename(string old, string name, DateTimeOffset now)
    {
        var links = (
            from link in Judgement.Links.Values
            where
                link.Link.Ends.Any(end =>
                    end.Device == old || end.Hears.Values.Contains(old) || end.Peers?.Values.Contains(old) == true
                )
            where
                link.Retired is null or { MayReturn: true }
                || !Judgement.Lineage.HasHeir(ComponentId.Link(link.Link.Link))
            select (link.Link.Link, link.Link.Renamed(old, name, now))
        ).ToDictionary();
        foreach (var (before, after) in links.Where(link => link.Key != link.Value.Link))
        {
            var (retiredAt, cable) = (Judgement.Links[before].Retired?.At, after.ToCable());
            Store(Judgement.Links[before].Link.ToCable(), retiredAt ?? now);
            Store(cable, retiredAt);
            Retired = retiredAt is null ? Retired.Add(before).Remove(after.Link) : Retired.Add(after.Link);
            _returning.Remove(before);
            if (_cables.Remove(before))
            {
                _cables[after.Link] = cable;
                _listed.Add(after.Link);
            }
        }

        _observations.Add(new Rename(old, name, links, now));
        _log.DeviceRenamed(old, name);
    }

    // One end hears nothing, and is either silent or used to hear the other over a link that has stopped working.
    private bool MayBeOneWay(LinkFound link) =>
        link.Ends is [_, _]
        && link.Ends.FirstOrDefault(end => !end.HasEvidence()) is { } deaf
        && (
            Judgement.ViewOf(deaf.Device).Presence == Presence.Silent
            || Judgement.Links.Values.Any(old =>
                (old.Retired is null ? old.NotUpSince is not null : IsUnexplained(old))
                && old.Link.Ends.All(end => end.Hears.Count > 0)
                && Successions.JoinSameDevices(old.Link, link)
            )
        );

    private IEnumerable<LinkTrack> Near(LinkFound link) =>
        link
            .Ends.SelectMany(end => Judgement.LinksAt(end.Device))
            .Distinct(ReferenceEqualityComparer.Instance)
            .Cast<LinkTrack>();

    // A link that the tables no longer show, on a port that a new one has, is gone whatever its last verdict was.
    private void Admit(List<LinkFound> links, DateTimeOffset now)
    {
        if (links.Count == 0)
        {
            return;
        }

        links.ForEach(Add);
        var unlisted = Judgement
            .Links.Values.Where(link =>
                link.Retired is { } gone
                    ? IsUnexplained(link) || now - gone.At <= Settings.RetireAfter
                    : !_listed.Contains(link.Link.Link)
            )
            .Select(link => link.Link)
            .Where(link => ComponentId.Link(link.Link) is var id && Judgement.Lineage.Current(id) == id)
            .ToList();
        foreach (var old in unlisted)
        {
            if (links.FindAll(young => Successions.SharePort(old, young)) is [_, ..] heirs)
            {
                Replace(
                    old,
                    heirs,
                    [.. unlisted, .. heirs.Append(old).SelectMany(Near).Select(link => link.Link)],
                    now
                );
            }
        }

        foreach (
            var old in unlisted.Where(link => IsUnexplained(Judgement.Links[link.Link]) && !_listed.Contains(link.Link))
        )
        {
            Replace(
                old,
                links.FindAll(young => Successions.MayHaveMovedTo(old, Judgement.Links[young.Link], Judgement.Lineage)),
                [],
                now
            );
        }
    }

    private bool IsUnexplained(LinkTrack link) =>
        link.Retired is { MayReturn: true } && !Judgement.Lineage.HasHeir(ComponentId.Link(link.Link.Link));

    private void Replace(LinkFound old, List<LinkFound> heirs, List<LinkFound> around, DateTimeOffset now)
    {
        var isSame =
            heirs is [var only] && _cables.ContainsKey(old.Link) && Successions.IsSameCircuit(old, only, around);
        if (_cables.ContainsKey(old.Link))
        {
            var hasLostPort = heirs.Exists(heir => Successions.SharePort(old, heir));
            Retire(
                new LinkRetired(old.Link, now, MayReturn: !hasLostPort),
                $"it {(isSame ? "is now" : "may have been replaced by")} {heirs[0].Link}"
            );
        }

        foreach (var heir in heirs)
        {
            _observations.Add(new Replacement(old.Link, heir.Link, isSame, now));
            if (
                Judgement.Links[heir.Link].Link is var known
                && known.HeardLike(old) is var stricter
                && !stricter.IsTheSameAs(known)
            )
            {
                _observations.Add(stricter with { At = now });
                Version++;
            }
        }
    }

    private void Add(LinkFound link)
    {
        _cables[link.Link] = link.ToCable();
        _returning.Remove(link.Link);
        _listed.Add(link.Link);
        Retired = Retired.Remove(link.Link);
        _observations.Add(link);
        Store(_cables[link.Link], retiredAt: null);
        _log.LinkFound(link.Link);
    }

    private void Retire(LinkRetired retired, string reason)
    {
        _cables.Remove(retired.Link, out var cable);
        Retired = Retired.Add(retired.Link);
        if (_listed.Contains(retired.Link) && retired.MayReturn)
        {
            _returning[retired.Link] = Judgement.Links[retired.Link].Link;
        }

        _observations.Add(retired);
        Store(cable, retired.At);
        _log.LinkRetired(retired.Link, reason);
    }

    private void Store(Cable cable, DateTimeOffset? retiredAt)
    {
        var link = new StoredLink(cable.Name, cable.From.Device, cable.From.Port, cable.To.Device, cable.To.Port)
        {
            RetiredAt = retiredAt,
        };
        _observations.Journal.Add(new LinkStored(link));
        Version++;
    }
}
