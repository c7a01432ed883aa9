using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The links that are cabled. One that fails drops out of LLDP but stays here, until another takes its place or it times out.</summary>
internal sealed class LinkInventory
{
    private readonly ObservationLog _observations;
    private readonly ILogger _log;
    private readonly Dictionary<string, Cable> _cables = [];
    private Dictionary<string, LinkFound> _returning = [];
    private HashSet<string> _listed = [];

    public LinkInventory(IReadOnlyList<StoredLink> stored, ObservationLog observations, ILogger log, DateTimeOffset now)
    {
        (_observations, _log) = (observations, log);
        Retired = [.. stored.Where(link => link.RetiredAt is not null).Select(link => link.Name)];
        foreach (var cable in stored.Where(link => link.RetiredAt is null).Select(link => link.ToCable()))
        {
            _cables[cable.Name] = cable;
            _listed.Add(cable.Name);
            if (Judgement.Links.GetValueOrDefault(cable.Name) is not { Retirement: null })
            {
                observations.Add(LinkConversions.Of(cable, now));
            }
        }
    }

    public IReadOnlyDictionary<string, Cable> Cables => _cables;

    /// <summary>What discovery should recognise: the links in use first, and then those that may come back.</summary>
    public List<KnownCable> Known =>
        [
            .. from link in Judgement.Links.Values
            where link.Retirement is null or { MayReturn: true }
            orderby link.Retirement is not null
            select new KnownCable(
                _cables.GetValueOrDefault(link.Definition.Name, link.Definition.ToCable()),
                IsMutual: link.Definition.Ends.All(end =>
                    end.ExpectedPeers is not null
                    || end.ExpectedNeighbors.Keys.Any(key => key != PolledLinkEnd.UnknownNeighborKey)
                ),
                IsRouted: link.Definition.Ends.Any(end =>
                    end.ExpectedPeers?.Keys.Any(Settings.Protocols.IncludesProtocolOf) == true
                )
            ),
        ];

    /// <summary>Retired links that the tables show again. They are polled, and come back once they work.</summary>
    public IEnumerable<LinkFound> Returning => _returning.Values;

    /// <summary>Replaced whole, since snapshots share it.</summary>
    public ImmutableHashSet<string> Retired { get; private set; }

    /// <summary>Rises when what must be polled may have changed.</summary>
    public long Version { get; private set; }

    public DiscoverySettings Settings { get; set; } = DiscoverySettings.Default;

    private LinkStateEvaluator Judgement => _observations.Judgement;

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
        var byHand = CableIndex.FindAll(ended, _cables.Keys.Union(_listed));
        var excluded = new ExclusionCheck(topology, read, Settings);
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
                (
                    byHand.Contains(name)
                        ? "the config says so"
                        : excluded.WhyGone(cable, Judgement.Links[name].Definition)
                ) is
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

        foreach (
            var name in byHand.Where(name => Judgement.Links.GetValueOrDefault(name)?.Retirement?.MayReturn == true)
        )
        {
            _observations.Add(new LinkRetired(name, now));
        }

        var mounts = Judgement.PortLocations.ToLookup(
            place => place.Key.Device,
            place => new PortHardware(place.Value.LineCard, place.Value.Chassis)
        );
        var (fresh, hasChanged) = (new List<LinkFound>(), _returning.Count > 0);
        _returning = [];
        foreach (var link in topology.Links.Where(link => !byHand.Contains(link.Cable.Name)))
        {
            // A link that was ended for good starts afresh in routing, and at a device that no longer serves a neighbour table.
            var known = Judgement.Links.GetValueOrDefault(link.Cable.Name);
            var before = known
                ?.Definition.Ends.Select(end => end.Within(Settings.Protocols))
                .Select(end =>
                    known.Retirement?.MayReturn != false
                        ? end
                        : end with
                        {
                            ExpectedPeers = null,
                            ExpectedNeighbors =
                                Judgement.GetDevice(end.Device).NeighborProtocol == NeighborProtocolState.Off
                                    ? ImmutableDictionary<string, string>.Empty
                                    : end.ExpectedNeighbors,
                        }
                );
            var found = LinkConversions.Of(
                link,
                before ?? [],
                (end, port) => PortLocation.Locate(read[end.Device].Reading, port, mounts[end.Device]),
                now
            );
            if (Retired.Contains(found.Name))
            {
                _returning[found.Name] = found;
            }
            else if (known is null)
            {
                fresh.AddRange(MayBeOneWay(found) ? [] : [found]);
            }
            else if (!found.IsTheSameAs(known.Definition))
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
        Admit([.. Judgement.FindWorkingLinks(_returning.Values).Select(link => link with { At = now })], now);
        var failing = _cables
            .Keys.Select(name => Judgement.Links[name])
            .Where(link => link.NotUpSince is not null)
            .ToList();
        foreach (var old in failing.Where(link => link.Definition.Ends.All(end => isPolled(end.Device))))
        {
            var isListed = _listed.Contains(old.Definition.Name);
            var heirs =
                isListed && !old.Evaluation.IsDown
                    ? []
                    : Near(old.Definition)
                        .Where(young => LinkReplacementRules.IsReplacedBy(old, young, isListed, Judgement.Lineage))
                        .ToList();
            if (heirs.Count > 0)
            {
                Replace(
                    old.Definition,
                    heirs.ConvertAll(heir => heir.Definition),
                    [
                        .. Near(old.Definition)
                            .Concat(heirs.SelectMany(heir => Near(heir.Definition)))
                            .Select(link => link.Definition),
                    ],
                    now
                );
            }
            else if (now - old.NotUpSince > Settings.RetireAfter && old.Timeline.PausedAt is null)
            {
                Retire(
                    new LinkRetired(old.Definition.Name, now, MayReturn: true),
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
                link.Definition.Ends.Any(end =>
                    end.Device == old
                    || end.ExpectedNeighbors.Values.Contains(old)
                    || end.ExpectedPeers?.Values.Contains(old) == true
                )
            where
                link.Retirement is null or { MayReturn: true }
                || !Judgement.Lineage.HasSuccessor(ComponentId.Link(link.Definition.Name))
            select (link.Definition.Name, link.Definition.Renamed(old, name, now))
        ).ToDictionary();
        foreach (var (before, after) in links.Where(link => link.Key != link.Value.Name))
        {
            var (retiredAt, cable) = (Judgement.Links[before].Retirement?.At, after.ToCable());
            Store(Judgement.Links[before].Definition.ToCable(), retiredAt ?? now);
            Store(cable, retiredAt);
            Retired = retiredAt is null ? Retired.Add(before).Remove(after.Name) : Retired.Add(after.Name);
            _returning.Remove(before);
            if (_cables.Remove(before))
            {
                _cables[after.Name] = cable;
                _listed.Add(after.Name);
            }
        }

        _observations.Add(new DeviceRenamed(old, name, links, now));
        _log.DeviceRenamed(old, name);
    }

    // One end hears nothing, and is either silent or used to hear the other over a link that has stopped working.
    private bool MayBeOneWay(LinkFound link) =>
        link.Ends is [_, _]
        && link.Ends.FirstOrDefault(end => !end.HasEvidence()) is { } deaf
        && (
            Judgement.GetDevice(deaf.Device).PollingState == DevicePollingState.Silent
            || Judgement.Links.Values.Any(old =>
                (old.Retirement is null ? old.NotUpSince is not null : IsUnexplained(old))
                && old.Definition.Ends.All(end => end.ExpectedNeighbors.Count > 0)
                && LinkReplacementRules.JoinSameDevices(old.Definition, link)
            )
        );

    private IEnumerable<EvaluatedLink> Near(LinkFound link) =>
        link
            .Ends.SelectMany(end => Judgement.GetLinksAt(end.Device))
            .Distinct(ReferenceEqualityComparer.Instance)
            .Cast<EvaluatedLink>();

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
                link.Retirement is { } gone
                    ? IsUnexplained(link) || now - gone.At <= Settings.RetireAfter
                    : !_listed.Contains(link.Definition.Name)
            )
            .Select(link => link.Definition)
            .Where(link => ComponentId.Link(link.Name) is var id && Judgement.Lineage.GetCurrentId(id) == id)
            .ToList();
        foreach (var old in unlisted)
        {
            if (links.FindAll(young => LinkReplacementRules.SharePort(old, young)) is [_, ..] heirs)
            {
                Replace(
                    old,
                    heirs,
                    [.. unlisted, .. heirs.Append(old).SelectMany(Near).Select(link => link.Definition)],
                    now
                );
            }
        }

        foreach (
            var old in unlisted.Where(link => IsUnexplained(Judgement.Links[link.Name]) && !_listed.Contains(link.Name))
        )
        {
            Replace(
                old,
                links.FindAll(young =>
                    LinkReplacementRules.MayHaveMovedTo(old, Judgement.Links[young.Name], Judgement.Lineage)
                ),
                [],
                now
            );
        }
    }

    private bool IsUnexplained(EvaluatedLink link) =>
        link.Retirement is { MayReturn: true }
        && !Judgement.Lineage.HasSuccessor(ComponentId.Link(link.Definition.Name));

    private void Replace(LinkFound old, List<LinkFound> heirs, List<LinkFound> around, DateTimeOffset now)
    {
        var isSame =
            heirs is [var only]
            && _cables.ContainsKey(old.Name)
            && LinkReplacementRules.IsSameCircuit(old, only, around);
        if (_cables.ContainsKey(old.Name))
        {
            var hasLostPort = heirs.Exists(heir => LinkReplacementRules.SharePort(old, heir));
            Retire(
                new LinkRetired(old.Name, now, MayReturn: !hasLostPort),
                $"it {(isSame ? "is now" : "may have been replaced by")} {heirs[0].Name}"
            );
        }

        foreach (var heir in heirs)
        {
            _observations.Add(new LinkReplaced(old.Name, heir.Name, isSame, now));
            if (
                Judgement.Links[heir.Name].Definition is var known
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
        _cables[link.Name] = link.ToCable();
        _returning.Remove(link.Name);
        _listed.Add(link.Name);
        Retired = Retired.Remove(link.Name);
        _observations.Add(link);
        Store(_cables[link.Name], retiredAt: null);
        _log.LinkFound(link.Name);
    }

    private void Retire(LinkRetired retired, string reason)
    {
        _cables.Remove(retired.Name, out var cable);
        Retired = Retired.Add(retired.Name);
        if (_listed.Contains(retired.Name) && retired.MayReturn)
        {
            _returning[retired.Name] = Judgement.Links[retired.Name].Definition;
        }

        _observations.Add(retired);
        Store(cable, retired.At);
        _log.LinkRetired(retired.Name, reason);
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
