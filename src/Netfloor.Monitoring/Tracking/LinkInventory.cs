using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The links that are cabled, and those that have been retired. Every change is also recorded.</summary>
/// <remarks>
/// A link that fails drops out of the neighbour tables, but stays here so that its outage is seen. It leaves only when
/// <see cref="TopologyMerger"/> or <see cref="LinkLifecycle"/> retires it.
/// </remarks>
internal sealed class LinkInventory
{
    private readonly ObservationLog _observations;
    private readonly ILogger _log;
    private readonly Dictionary<string, Cable> _cables = [];
    private Dictionary<string, LinkFound> _returningLinks = [];
    private HashSet<string> _listedNames = [];

    public LinkInventory(IReadOnlyList<StoredLink> stored, ObservationLog observations, ILogger log, DateTimeOffset now)
    {
        _observations = observations;
        _log = log;
        RetiredNames = [.. stored.Where(link => link.RetiredAt is not null).Select(link => link.Name)];
        foreach (var cable in stored.Where(link => link.RetiredAt is null).Select(link => link.ToCable()))
        {
            _cables[cable.Name] = cable;
            _listedNames.Add(cable.Name);

            // A database in the first format has links, but no observations of them.
            if (Evaluator.Links.GetValueOrDefault(cable.Name) is not { Retirement: null })
            {
                observations.Add(LinkDefinitions.FromCable(cable, now));
            }
        }
    }

    /// <summary>The links that are in use, by name.</summary>
    public IReadOnlyDictionary<string, Cable> Cables => _cables;

    /// <summary>Retired links that the tables show again. They are polled, and come back once they work.</summary>
    public IReadOnlyCollection<LinkFound> ReturningLinks => _returningLinks.Values;

    /// <summary>The set is immutable, since states that have been published share it.</summary>
    public ImmutableHashSet<string> RetiredNames { get; private set; }

    /// <summary>Rises with every change that may affect which ports and neighbours must be polled.</summary>
    public long ChangeCount { get; private set; }

    public DiscoverySettings Settings { get; set; } = DiscoverySettings.Default;

    private LinkStateEvaluator Evaluator => _observations.Evaluator;

    /// <summary>Tells whether the latest neighbour or routing tables show a link.</summary>
    public bool IsListed(string name) => _listedNames.Contains(name);

    public void SetListedLinks(IEnumerable<string> names) => _listedNames = [.. names];

    public void SetReturningLinks(Dictionary<string, LinkFound> linksByName)
    {
        if (_returningLinks.Count > 0 || linksByName.Count > 0)
        {
            ChangeCount++;
        }

        _returningLinks = linksByName;
    }

    /// <summary>Lists the cables that discovery should recognise: those in use, then those that may return.</summary>
    public List<KnownCable> ListKnownCables() =>
        [
            .. Evaluator
                .Links.Values.Where(link => link.Retirement is null or { MayReturn: true })
                .OrderBy(link => link.Retirement is not null)
                .Select(link => ToKnownCable(link.Definition)),
        ];

    /// <summary>Puts a link in use that is new, or that returns from retirement.</summary>
    public void Add(LinkFound link)
    {
        var cable = link.ToCable();
        _cables[link.Name] = cable;
        _returningLinks.Remove(link.Name);
        _listedNames.Add(link.Name);
        RetiredNames = RetiredNames.Remove(link.Name);
        _observations.Add(link);
        Store(cable, retiredAt: null);
        _log.LinkFound(link.Name);
    }

    /// <summary>Changes which neighbours and peers a link in use must show, or where its ports are.</summary>
    public void Update(LinkFound link)
    {
        _observations.Add(link);
        ChangeCount++;
    }

    /// <summary>Takes a link out of the model. Its history is kept.</summary>
    public void Retire(LinkRetired retirement, string reason)
    {
        _cables.Remove(retirement.Name, out var cable);
        RetiredNames = RetiredNames.Add(retirement.Name);
        if (retirement.MayReturn && IsListed(retirement.Name))
        {
            _returningLinks[retirement.Name] = Evaluator.Links[retirement.Name].Definition;
        }

        _observations.Add(retirement);
        Store(cable, retirement.At);
        _log.LinkRetired(retirement.Name, reason);
    }

    /// <summary>Renames a device, and with it its links, whose names are made of device and port names.</summary>
    public void RenameDevice(string oldName, string newName, DateTimeOffset now)
    {
        var renamedByOldName = Evaluator
            .Links.Values.Where(link => link.Definition.Mentions(oldName) && !IsReplacedForGood(link))
            .ToDictionary(link => link.Definition.Name, link => link.Definition.RenameDevice(oldName, newName, now));
        foreach (var (oldLinkName, renamed) in renamedByOldName)
        {
            if (oldLinkName != renamed.Name)
            {
                RenameLink(Evaluator.Links[oldLinkName], renamed, now);
            }
        }

        _observations.Add(new DeviceRenamed(oldName, newName, renamedByOldName, now));
        _log.DeviceRenamed(oldName, newName);
    }

    private bool IsReplacedForGood(EvaluatedLink link) =>
        link.Retirement is { MayReturn: false }
        && Evaluator.Lineage.HasSuccessor(ComponentId.Link(link.Definition.Name));

    private void RenameLink(EvaluatedLink link, LinkFound renamed, DateTimeOffset now)
    {
        var oldName = link.Definition.Name;
        var retiredAt = link.Retirement?.At;
        var cable = renamed.ToCable();
        Store(link.Definition.ToCable(), retiredAt ?? now);
        Store(cable, retiredAt);
        RetiredNames = retiredAt is null
            ? RetiredNames.Add(oldName).Remove(renamed.Name)
            : RetiredNames.Add(renamed.Name);
        _returningLinks.Remove(oldName);
        if (_cables.Remove(oldName))
        {
            _cables[renamed.Name] = cable;
            _listedNames.Add(renamed.Name);
        }
    }

    private KnownCable ToKnownCable(LinkFound link)
    {
        var isSeenFromBothEnds = link.Ends.All(end =>
            end.ExpectedPeers is not null
            || end.ExpectedNeighbors.Keys.Any(key => key != PolledLinkEnd.UnknownNeighborKey)
        );
        var isRouted = link.Ends.Any(end => end.ExpectedPeers?.Keys.Any(Settings.Protocols.IncludesProtocolOf) == true);
        return new KnownCable(_cables.GetValueOrDefault(link.Name, link.ToCable()), isSeenFromBothEnds, isRouted);
    }

    private void Store(Cable cable, DateTimeOffset? retiredAt)
    {
        var link = new StoredLink(cable.Name, cable.From.Device, cable.From.Port, cable.To.Device, cable.To.Port)
        {
            RetiredAt = retiredAt,
        };
        _observations.AddChange(new LinkStored(link));
        ChangeCount++;
    }
}
