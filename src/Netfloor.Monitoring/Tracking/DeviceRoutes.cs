using System.Net;
using Netfloor.Discovery.Forwarding;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The addresses that one device's polls look up in its routing tables, and the latest answers.</summary>
internal sealed class DeviceRoutes
{
    private RouteQueries _forwardingCheckQueries = RouteQueries.None;
    private RouteQueries _evidenceQueries = RouteQueries.None;

    /// <summary>Everything that the polls must look up. It is replaced only when its contents change.</summary>
    public RouteQueries Queries { get; private set; } = RouteQueries.None;

    /// <summary>The answers of the latest poll. There are none if the device did not answer it.</summary>
    public RouteAnswers Answers { get; private set; } = RouteAnswers.None;

    /// <summary>Rises when a forwarding route appears, goes or changes, and with each new BGP look-up.</summary>
    public long Version { get; private set; }

    /// <summary>Sets what the forwarding check needs to know.</summary>
    public void SetForwardingCheckQueries(RouteQueries queries)
    {
        if (!queries.HasSameAddressesAs(_forwardingCheckQueries))
        {
            _forwardingCheckQueries = queries;
            CombineQueries();
        }
    }

    /// <summary>Sets what is needed as evidence of the paths that routing would use.</summary>
    public void SetEvidenceQueries(RouteQueries queries)
    {
        if (!queries.HasSameAddressesAs(_evidenceQueries))
        {
            _evidenceQueries = queries;
            CombineQueries();
        }
    }

    /// <summary>Replaces the answers with those of a newer poll.</summary>
    /// <returns>Whether <see cref="Version"/> has risen.</returns>
    public bool Store(RouteAnswers answers)
    {
        var previous = Answers;
        if (ReferenceEquals(answers, previous))
        {
            return false;
        }

        Answers = KeepNewerBgpRoutes(answers, previous);
        var isUnchanged =
            AreSame(previous.Forwarding, Answers.Forwarding, (first, second) => first.IsSameRouteAs(second))
            && AreSame(previous.Bgp, Answers.Bgp, (first, second) => first.LookedUpAt == second.LookedUpAt);
        if (!isUnchanged)
        {
            Version++;
        }

        return !isUnchanged;
    }

    // In a cluster, the instance that made this poll may hold older look-ups than the one that made the last.
    private static RouteAnswers KeepNewerBgpRoutes(RouteAnswers answers, RouteAnswers previous)
    {
        if (!answers.Bgp.Any(IsOutdated))
        {
            return answers;
        }

        return answers with
        {
            Bgp = answers.Bgp.ToDictionary(
                answer => answer.Key,
                answer => IsOutdated(answer) ? previous.Bgp[answer.Key] : answer.Value
            ),
        };

        bool IsOutdated(KeyValuePair<IPAddress, BgpRoutes> answer) =>
            previous.Bgp.GetValueOrDefault(answer.Key)?.LookedUpAt > answer.Value.LookedUpAt;
    }

    private static bool AreSame<T>(
        IReadOnlyDictionary<IPAddress, T> first,
        IReadOnlyDictionary<IPAddress, T> second,
        Func<T, T, bool> areSame
    ) =>
        first.Count == second.Count
        && first.All(entry => second.TryGetValue(entry.Key, out var other) && areSame(entry.Value, other));

    private void CombineQueries()
    {
        var combined = _evidenceQueries.Union(_forwardingCheckQueries);
        if (!combined.HasSameAddressesAs(Queries))
        {
            Queries = combined;
        }
    }
}
