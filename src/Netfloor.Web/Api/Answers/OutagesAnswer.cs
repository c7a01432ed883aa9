using System.ComponentModel;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON body of <c>GET /api/v1/outages</c>: one page of the recorded outages, the latest first.</summary>
internal sealed record OutagesAnswer(long Total, int? NextOffset, IReadOnlyList<OutageAnswer> Outages);

/// <summary>One recorded outage of a component.</summary>
internal sealed record OutageAnswer(
    string Component,
    DateTimeOffset Start,
    [property: Description("Null while it is open.")] DateTimeOffset? End,
    double Seconds,
    OutageKind Kind,
    Source Source,
    [property: Description("What showed that it was down.")] OutageCause Cause
)
{
    public static OutageAnswer Create(ComponentId component, Outage outage) =>
        new(
            component.ToString(),
            outage.Period.Start,
            outage.IsOpen ? null : outage.Period.End,
            outage.Period.Seconds,
            outage.Kind,
            outage.Source,
            outage.Cause
        );
}
