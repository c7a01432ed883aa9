using Netfloor.Discovery.Forwarding;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Follows the routers' latest answers from a source towards an address, as a traceroute would.</summary>
/// <remarks>
/// It is a depth-first search over the equal-cost next hops, in which a hop back to a router on the current branch is a
/// loop. An instance holds the state of one search.
/// </remarks>
internal sealed class RouteTracer
{
    // A packet's usual time to live allows no more hops than this.
    private const int MaxHops = 64;

    // Each router of a trace has more to answer at every poll, so only some are followed beside the first branch. Once
    // a branch has failed, it takes all the others to tell whether anything arrives.
    private const int MaxSideRouters = 8;
    private const int MaxSideRoutersAfterFailure = 256;

    private readonly Direction _direction;
    private readonly IReadOnlyDictionary<string, TrackedDevice> _devices;
    private readonly NextHopResolver _resolver;
    private readonly HashSet<string> _visited = [];
    private readonly HashSet<string> _links = [];
    private readonly HashSet<string> _currentBranch = [];

    // This holds how the branches have ended, other than in a certain failure.
    private readonly HashSet<TraceOutcome> _endings = [];
    private RouteFailure? _failure;
    private int _sideRouterCount;

    private RouteTracer(
        Direction direction,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        NextHopResolver resolver
    )
    {
        _direction = direction;
        _devices = devices;
        _resolver = resolver;
    }

    private bool HasFirstBranchEnded => _endings.Count > 0 || _failure is not null;

    public static RouteTrace Trace(
        Direction direction,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        NextHopResolver resolver
    )
    {
        var tracer = new RouteTracer(direction, devices, resolver);
        tracer.Visit(direction.Source);
        return new RouteTrace(direction, tracer.GetOutcome(), tracer._visited, tracer._links, tracer._failure);
    }

    private TraceOutcome GetOutcome()
    {
        if (_failure is not null)
        {
            return _endings.Count == 0 ? TraceOutcome.Broken : TraceOutcome.PartlyBroken;
        }

        var hasArrived = _endings.Contains(TraceOutcome.Works);
        if (!hasArrived)
        {
            return _endings.Max();
        }

        return _endings.Contains(TraceOutcome.Pending) ? TraceOutcome.Pending : TraceOutcome.Works;
    }

    private void Visit(string router)
    {
        if (!TryEnter(router))
        {
            _endings.Add(TraceOutcome.Untraceable);
            return;
        }

        var device = _devices[router];
        if (device.Reachable != true || device.Reading is null)
        {
            _endings.Add(TraceOutcome.Unanswered);
            return;
        }

        var route = device.Routes.Answers.Forwarding.GetValueOrDefault(_direction.Address);
        switch (route?.Kind)
        {
            case null:
                _endings.Add(TraceOutcome.Pending);
                break;
            case RouteKind.NoRoute:
                _failure ??= new RouteFailure(router, $"ends at {router}, which has no route", HasNoRoute: true);
                break;
            case RouteKind.Reject:
                _failure ??= NextHopResolver.CreateDiscardFailure(router);
                break;
            case RouteKind.Local or RouteKind.Remote when route.NextHops.Count > 0:
                FollowNextHops(device, route);
                break;
            default:
                _endings.Add(TraceOutcome.Untraceable);
                break;
        }
    }

    private bool TryEnter(string router)
    {
        // A device that has the address itself, as with anycast, needs no route to it.
        if (!_devices.ContainsKey(router) || _resolver.HasAddress(router, _direction.Address))
        {
            return false;
        }

        if (HasFirstBranchEnded)
        {
            _sideRouterCount++;
        }

        var maxSideRouters = _failure is null ? MaxSideRouters : MaxSideRoutersAfterFailure;
        return _currentBranch.Count < MaxHops && _sideRouterCount <= maxSideRouters && _visited.Add(router);
    }

    private void FollowNextHops(TrackedDevice router, ForwardingRoute route)
    {
        _currentBranch.Add(router.Name);
        foreach (var hop in route.NextHops)
        {
            var (links, next, failure) = _resolver.Resolve(router, hop, _direction);
            _links.UnionWith(links);
            if (failure is not null)
            {
                _failure ??= failure;
                if (failure.IsUncertain)
                {
                    _endings.Add(TraceOutcome.Untraceable);
                }
            }
            else if (next is null)
            {
                _endings.Add(TraceOutcome.Untraceable);
            }
            else if (next == _direction.Destination)
            {
                _endings.Add(TraceOutcome.Works);
            }
            else if (_currentBranch.Contains(next))
            {
                _failure ??= new RouteFailure(router.Name, $"loops at {router.Name}, which sends it back to {next}");
            }
            else if (!_visited.Contains(next))
            {
                Visit(next);
            }
        }

        _currentBranch.Remove(router.Name);
    }
}
