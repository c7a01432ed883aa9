using Netfloor.Web.Api.Answers;

namespace Netfloor.Web.Api;

/// <summary>Answers <c>/api/v1/outages</c> from the stored history.</summary>
internal sealed class OutageQueries(ReportProvider reports, IHistoryStore store, TimeProvider time)
{
    /// <summary>Returns a page of the outages. Each filter that is null does not restrict them.</summary>
    public OutagesAnswer GetOutages(string? component, string? since, string? until, PagingParameters paging)
    {
        var timeSyntax = TimeReader.CreateSyntax(new TimeSettings(), time.GetUtcNow());
        var start = timeSyntax.Read(nameof(since), since) ?? Period.Always.Start;
        var end = timeSyntax.Read(nameof(until), until) ?? Period.Always.End;
        ComponentId? componentId = component is null ? null : FindComponent(component);
        if (start > end)
        {
            throw new InputException(nameof(since), "it must be before until", "Check the two times");
        }

        var page = paging.Parse();
        var (total, rows) = store.ReadOutages(componentId, new Period(start, end), page.Offset, page.Limit);
        var outages = rows.Select(row => OutageAnswer.Create(row.Component, row.Outage));
        return new OutagesAnswer(total, page.GetNextOffset(total), [.. outages]);
    }

    private ComponentId FindComponent(string name)
    {
        // A component that has left the network still has its outages in the history.
        var components = reports.GetLatestReport().Model.Network.Components.Union(store.ReadComponents());
        return RequestParsing.FindComponent([.. components], name, parameterName: "component");
    }
}
