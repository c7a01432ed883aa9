using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Api;
using Netfloor.Web.Metrics;
using Netfloor.Web.Server;

namespace Netfloor.Web.Tests.Server;

/// <summary>Tests what the client and the log get when a route fails through a bug.</summary>
public class UnexpectedExceptionTests
{
    [Theory]
    [InlineData("/metrics")]
    [InlineData("/api/v1/pairs")]
    public async Task The_log_gets_the_exception_object_and_the_client_gets_none_of_it(string route)
    {
        await using var harness = new ServiceHarness();
        var config = ConfigReader.Read(harness.WriteConfig(), TimeProvider.System);
        var bug = new InvalidOperationException("an internal detail");
        using var log = new ErrorLog();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port: 0));
        builder.Logging.AddProvider(log);
        builder
            .Services.AddRouting()
            .AddApi()
            .AddSingleton(new CurrentConfig(config, DateTimeOffset.UtcNow))
            .AddSingleton<AccessControlMiddleware>()
            .AddSingleton<IServiceResults>(_ => throw bug)
            .AddSingleton<ReportQueries>(_ => throw bug)
            .AddSingleton<MetricsExporter>(_ => throw bug);
        await using var app = builder.Build();
        Routes.Map(app, reload: () => Task.FromResult<string>(null));
        await app.StartAsync();

        using var response = await MetricsScrape.Http.GetAsync(app.Urls.First() + route);

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        Assert.DoesNotContain(bug.Message, await response.Content.ReadAsStringAsync());
        await Eventually.Passes(() => Assert.Contains(bug, log.Exceptions));
    }

    /// <summary>Keeps the exceptions that are logged as errors.</summary>
    private sealed class ErrorLog : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<Exception> Exceptions { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception exception,
            Func<TState, Exception, string> formatter
        )
        {
            if (IsEnabled(logLevel))
            {
                Exceptions.Enqueue(exception);
            }
        }

        public void Dispose() { }
    }
}
