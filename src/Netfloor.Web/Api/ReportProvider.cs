using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Api;

/// <summary>Gives API requests the last finished analysis, or fails them with status 503 if it is unusable.</summary>
internal sealed class ReportProvider(IServiceResults results)
{
    public Report GetLatestReport() =>
        results.Report ?? throw CreateUnavailableError("The first analysis has not finished yet.");

    /// <summary>
    /// Returns the latest report for a request that computes new results from its model. The model must not have been
    /// outdated by a change, because bounds computed from it could then be wrong.
    /// </summary>
    public Report GetUpToDateReport()
    {
        var report = GetLatestReport();
        RequireSameConfigAsLeader();
        if (report.IsModelOutdated)
        {
            throw CreateUnavailableError("The model is being made again after a change.");
        }

        return report;
    }

    /// <summary>
    /// Fails the request if this instance's config gives another model than the cluster leader's. For example, a bound
    /// from a config that lacks one of the leader's risk groups could be too high.
    /// </summary>
    public void RequireSameConfigAsLeader()
    {
        if (results.Cluster is { KeysDifferingFromLeader.Count: > 0 } cluster)
        {
            var keys = string.Join(", ", cluster.KeysDifferingFromLeader);
            throw CreateUnavailableError(
                $"This instance's config differs from the judge's in {keys}. "
                    + $"Ask {cluster.Leader}, or reload both with the same file."
            );
        }
    }

    private static ApiException CreateUnavailableError(string detail) =>
        new(StatusCodes.Status503ServiceUnavailable, detail);
}
