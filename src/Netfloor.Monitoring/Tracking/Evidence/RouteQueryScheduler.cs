using System.Net;
using Netfloor.Discovery.Forwarding;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>
/// Gives the routers' polls their questions, and has a router polled early while some are unanswered.
/// </summary>
internal sealed class RouteQueryScheduler
{
    // One poll makes a bounded number of look-ups, and only its answers show whether the forwarding table is needed.
    private const int MaxEarlyPolls = 4;

    private Dictionary<string, QuestionedRouter> _routers = [];

    /// <summary>Whether a router that answers has been asked for a poll that will bring answers.</summary>
    public bool IsAwaitingAnswers { get; private set; }

    public void SetQuestions(IEnumerable<RouteQuestion> questions, EvidenceContext context)
    {
        var previous = _routers;
        _routers = questions
            .Distinct()
            .GroupBy(question => question.Router)
            .ToDictionary(
                group => group.Key,
                group =>
                    previous.GetValueOrDefault(group.Key) is { } known && known.Questions.SequenceEqual(group)
                        ? known
                        : new QuestionedRouter([.. group])
            );
        foreach (var device in context.Devices.Values.Where(device => !_routers.ContainsKey(device.Name)))
        {
            device.Routes.SetEvidenceQueries(RouteQueries.None);
        }
    }

    /// <summary>Updates the devices' queries, and requests the polls that are needed to answer them.</summary>
    /// <returns>Whether any answer has changed since the last call.</returns>
    public bool Review(EvidenceContext context, EvidenceRequests requests)
    {
        var haveAnswersChanged = false;
        IsAwaitingAnswers = false;
        foreach (var (name, router) in _routers)
        {
            if (context.Devices.GetValueOrDefault(name) is not { } device)
            {
                continue;
            }

            if (router.Device != device || router.AnswersVersion != device.Routes.Version)
            {
                haveAnswersChanged = true;
                router.Update(device);
            }

            if (router.IsAnswered || device.Reachable != true)
            {
                continue;
            }

            if (!ReferenceEquals(router.PollBeforeRequest, device.LastPoll) && router.EarlyPolls < MaxEarlyPolls)
            {
                router.PollBeforeRequest = device.LastPoll;
                router.EarlyPolls++;
                requests.DevicesToPoll.Add(name);
            }

            IsAwaitingAnswers |=
                ReferenceEquals(router.PollBeforeRequest, device.LastPoll) && !device.WasLastAttemptAborted;
        }

        return haveAnswersChanged;
    }

    /// <summary>The questions for one router, and how far they have been answered.</summary>
    private sealed class QuestionedRouter(List<RouteQuestion> questions)
    {
        // The BGP table is not served for these addresses. That is remembered while the router does not answer.
        private readonly HashSet<IPAddress> _needForwardingTable = [];

        public List<RouteQuestion> Questions => questions;

        public TrackedDevice? Device { get; private set; }

        public long AnswersVersion { get; private set; }

        public bool IsAnswered { get; private set; }

        public int EarlyPolls { get; set; }

        public PollSummary? PollBeforeRequest { get; set; }

        public void Update(TrackedDevice device)
        {
            Device = device;
            AnswersVersion = device.Routes.Version;
            var answers = device.Routes.Answers;
            foreach (var (address, received) in answers.Bgp)
            {
                if (received.IsTableServed)
                {
                    _needForwardingTable.Remove(address);
                }
                else
                {
                    _needForwardingTable.Add(address);
                }
            }

            var forForwarding = questions.Where(question =>
                !question.AsksBgp || _needForwardingTable.Contains(question.Address)
            );
            var queries = new RouteQueries(
                [.. forForwarding.Select(question => question.Address).Distinct()],
                [.. questions.Where(question => question.AsksBgp).Select(question => question.Address)]
            );
            device.Routes.SetEvidenceQueries(queries);
            IsAnswered =
                queries.Destinations.All(answers.Forwarding.ContainsKey)
                && queries.BgpAddresses.All(answers.Bgp.ContainsKey);
        }
    }
}
