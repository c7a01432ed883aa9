using System.Net;
using Netfloor.Discovery.Forwarding;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Tells each device which addresses to look up for the forwarding check.</summary>
/// <remarks>A device is asked about an address once, however many pairs' routes to it pass through.</remarks>
internal static class ForwardingQueries
{
    // This bounds the size of a poll. The pairs that need more of one device stay unknown to the check.
    private const int MaxDestinationsPerDevice = 1000;

    /// <returns>The devices that have been given a new destination, and can be expected to answer.</returns>
    public static List<TrackedDevice> Assign(
        IReadOnlyList<ForwardingCondition> conditions,
        IReadOnlyDictionary<string, TrackedDevice> devices
    )
    {
        var destinationsByRouter = GroupByRouter(conditions.SelectMany(condition => condition.WatchedTraces));
        var suspectsByRouter = GroupByRouter(
            conditions.Where(condition => condition.NeedsFreshLookups).SelectMany(condition => condition.Trace.Failed)
        );

        var newlyAsked = new List<TrackedDevice>();
        foreach (var (name, device) in devices)
        {
            var previous = device.Routes.Queries;
            var destinations = destinationsByRouter[name].Distinct().Take(MaxDestinationsPerDevice).ToList();
            device.Routes.SetForwardingCheckQueries(
                new RouteQueries(destinations, BgpAddresses: [])
                {
                    SuspectDestinations = [.. destinations.Intersect(suspectsByRouter[name])],
                }
            );
            var haveQueriesChanged = !ReferenceEquals(previous, device.Routes.Queries);
            if (device.Reachable == true && haveQueriesChanged && destinations.Except(previous.Destinations).Any())
            {
                newlyAsked.Add(device);
            }
        }

        return newlyAsked;
    }

    private static ILookup<string, IPAddress> GroupByRouter(IEnumerable<RouteTrace> traces) =>
        traces
            .SelectMany(trace => trace.Routers, (trace, router) => (Router: router, trace.Direction.Address))
            .ToLookup(query => query.Router, query => query.Address);
}
