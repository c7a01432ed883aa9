using System.Net;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>The way from one device to another's address, which is one direction of a pair.</summary>
internal readonly record struct Direction(string Source, string Destination, IPAddress Address);

/// <summary>What a trace of the forwarding tables has shown.</summary>
/// <remarks>Of several routes that are all needed, the one with the highest value decides.</remarks>
internal enum TraceOutcome
{
    /// <summary>The route arrives, and no equal-cost branch of it is known to fail.</summary>
    Works,

    /// <summary>The route goes through a device that is not polled, or that does not serve its table.</summary>
    Untraceable,

    /// <summary>A router on the way has yet to look the address up.</summary>
    Pending,

    /// <summary>An end, or a router on the way, does not answer its polls.</summary>
    Unanswered,

    /// <summary>Some branch ends nowhere or loops, but another may work, or the failure is uncertain.</summary>
    PartlyBroken,

    /// <summary>Every branch ends nowhere or loops.</summary>
    Broken,
}

/// <summary>The result of following the forwarding tables in one direction.</summary>
/// <param name="Direction">The source and the destination.</param>
/// <param name="Outcome">Whether the route arrives.</param>
/// <param name="Routers">The devices whose route to the address the trace used, or waits for.</param>
/// <param name="Links">The names of the links that the next hops lead over.</param>
/// <param name="Failure">The first place at which a branch fails, or null if none does.</param>
internal sealed record RouteTrace(
    Direction Direction,
    TraceOutcome Outcome,
    IReadOnlySet<string> Routers,
    IReadOnlySet<string> Links,
    RouteFailure? Failure
)
{
    /// <summary>Whether the source itself has no route, which no mix of older and newer tables can feign.</summary>
    public bool HasNoRouteAtSource => Failure is { HasNoRoute: true } && Failure.Router == Direction.Source;

    /// <summary>Describes the failure, which must exist, as a clause for the operator.</summary>
    public string DescribeFailure()
    {
        var isWholeRoute = Outcome == TraceOutcome.Broken || Failure!.IsUncertain;
        var subject = isWholeRoute ? "the route" : "one of the equal-cost routes";
        return $"{subject} from {Direction.Source} to {Direction.Destination} ({Direction.Address}) {Failure!.Text}";
    }
}

/// <summary>The place at which a route ends or loops.</summary>
/// <param name="Router">The last router that the packets reach.</param>
/// <param name="Text">What happens there, such as "ends at a, which has no route".</param>
/// <param name="HasNoRoute">Whether the router has no route for the address, or only one that discards.</param>
/// <param name="IsUncertain">Whether the packets may get through all the same, which rules out an outage.</param>
internal sealed record RouteFailure(string Router, string Text, bool HasNoRoute = false, bool IsUncertain = false);
