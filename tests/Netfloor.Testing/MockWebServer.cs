using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace Netfloor.Testing;

/// <summary>Starts a web server on a free loopback port, with routes that a test supplies.</summary>
internal static class MockWebServer
{
    public static async Task<WebApplication> StartAsync(Action<WebApplication> mapRoutes)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var app = builder.Build();
        app.Urls.Add("http://127.0.0.1:0");
        mapRoutes(app);
        await app.StartAsync();
        return app;
    }
}
