using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace Netfloor.Testing;

/// <summary>A web server on a loopback port.</summary>
internal static class MockWebServer
{
    public static async Task<WebApplication> StartAsync(Action<WebApplication> map)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var app = builder.Build();
        app.Urls.Add("http://127.0.0.1:0");
        map(app);
        await app.StartAsync();
        return app;
    }
}
