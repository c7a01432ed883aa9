using System.Net;
using Netfloor.Discovery.Forwarding;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Forwarding;

/// <summary>Tells each device which addresses to look up for the forwarding check.</summary>
/// <remarks>A device is asked about an address once, however many pairs' routes to it pass through.</remarks>
internal static class ForwardingQueries
{
    // This bounds the size of a poll. The pairs that need more of one device stay unknown to the check.
    private const int MaxDestinationsPerDevice = 1000;

    /// <returns>The devices to poll ahead of their schedule, since a route that used to work now leads there.</returns>
    public static HashSet<TrackedDevice> Assign(
        IEnumerable<ForwardingCondition> conditions,
        IReadOnlyDictionary<string, TrackedDevice> devices
    )
    {
        var needsByRouter = new Dictionary<string, Dictionary<IPAddress, Needs>>();
        foreach (var condition in conditions)
        {
            AddNeeds(condition.WatchedTraces, condition.HasWorked ? Needs.PromptAnswer : Needs.None);
            if (condition.NeedsFreshLookups)
            {
                AddNeeds(condition.Trace.Failed, Needs.FreshLookups);
            }
        }

        var devicesToPoll = new HashSet<TrackedDevice>();
        foreach (var (name, device) in devices)
        {
            if (!needsByRouter.TryGetValue(name, out var needs))
            {
                device.Routes.SetForwardingCheckQueries(RouteQueries.None);
                continue;
            }

            var previous = device.Routes.Queries;
            var queries = ToQueries(needs);
            device.Routes.SetForwardingCheckQueries(queries);
            if (device.Reachable == true && !ReferenceEquals(previous, device.Routes.Queries))
            {
                var added = queries.Destinations.Except(previous.Destinations);
                if (added.Any(address => needs[address].HasFlag(Needs.PromptAnswer)))
                {
                    devicesToPoll.Add(device);
                }
            }
        }

        return devicesToPoll;

        void AddNeeds(IEnumerable<RouteTrace> traces, Needs added)
        {
            foreach (var trace in traces)
            {
                foreach (var router in trace.Routers)
                {
                    if (!needsByRouter.TryGetValue(router, out var needs))
                    {
                        needs = [];
                        needsByRouter.Add(router, needs);
                    }

                    needs[trace.Direction.Address] = needs.GetValueOrDefault(trace.Direction.Address) | added;
                }
            }
        }
    }

    private static RouteQueries ToQueries(Dictionary<IPAddress, Needs> needs)
    {
        var destinations = needs.Keys.Take(MaxDestinationsPerDevice).ToList();
        return new RouteQueries(destinations, BgpAddresses: [])
        {
            SuspectDestinations = destinations.FindAll(address => needs[address].HasFlag(Needs.FreshLookups)),
        };
    }

    [Flags]
    private enum Needs
    {
        None = 0,
        PromptAnswer = 1,
        FreshLookups = 2,
    }
}
