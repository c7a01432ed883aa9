using Netfloor.Web.Drawing;

namespace Netfloor.Web.Api;

/// <summary>Lays out the live network when a page first asks, and again only when its structure has changed.</summary>
internal sealed class LayoutCache(ReportQueries readings) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private (Network Network, LayoutAnswer Layout)? _last;

    public async Task<LayoutAnswer> GetLayoutAsync(CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            var network = readings.LatestReport.Model.Network;
            if (_last?.Network != network)
            {
                var map = await Task.Factory.StartNew(
                    () => SolverThreads.Map([network], MapLayout.Compute)[0],
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
                _last = (
                    network,
                    new LayoutAnswer(
                        map.Width,
                        map.Height,
                        [.. network.Nodes.Zip(map.NodePositions, (node, at) => new PlaceAnswer(node.Name, at.X, at.Y))],
                        [
                            .. network.Links.Zip(map.LinkCurves, (link, curve) =>
                                new CurveAnswer(link.Name, curve.Middle.X, curve.Middle.Y, curve.Path)
                            ),
                        ]
                    )
                );
            }

            return _last.Value.Layout;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
