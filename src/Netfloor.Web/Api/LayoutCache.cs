using Netfloor.Web.Api.Answers;
using Netfloor.Web.Drawing;

namespace Netfloor.Web.Api;

/// <summary>
/// Computes the map layout of the live network when a client first asks for it, and again only when the network's
/// structure has changed.
/// </summary>
internal sealed class LayoutCache(ReportProvider reports) : IDisposable
{
    private readonly SemaphoreSlim _lock = new(1);
    private CachedLayout? _cached;

    public async Task<LayoutAnswer> GetLayoutAsync(CancellationToken cancellationToken)
    {
        await _lock.WaitAsync(cancellationToken);
        try
        {
            // The model keeps the same network object for as long as the structure stays the same.
            var network = reports.GetLatestReport().Model.Network;
            if (_cached is null || _cached.Network != network)
            {
                _cached = new CachedLayout(network, await ComputeLayoutAsync(network));
            }

            return _cached.Layout;
        }
        finally
        {
            _lock.Release();
        }
    }

    public void Dispose() => _lock.Dispose();

    private static async Task<LayoutAnswer> ComputeLayoutAsync(Network network)
    {
        // A solver thread has a large stack and a low priority. The work is not cancelled when the client leaves,
        // because the next client needs the same layout.
        var layout = await Task.Factory.StartNew(
            () => SolverThreads.Map([network], MapLayout.Compute)[0],
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        var nodes = network.Nodes.Zip(layout.NodePositions, (node, position) =>
            new PlaceAnswer(node.Name, position.X, position.Y)
        );
        var links = network.Links.Zip(layout.LinkCurves, (link, curve) =>
            new CurveAnswer(link.Name, curve.Middle.X, curve.Middle.Y, curve.ToSvgPath())
        );
        return new LayoutAnswer(layout.Width, layout.Height, [.. nodes], [.. links]);
    }

    /// <summary>A layout, with the network that it was computed for.</summary>
    private sealed record CachedLayout(Network Network, LayoutAnswer Layout);
}
