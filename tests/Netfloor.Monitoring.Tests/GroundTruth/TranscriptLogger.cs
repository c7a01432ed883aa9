using Microsoft.Extensions.Logging;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Adds netfloor's log to a scenario's transcript.</summary>
internal sealed class TranscriptLogger(List<string> transcript, TimeProvider time) : ILogger
{
    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception exception,
        Func<TState, Exception, string> formatter
    ) => transcript.Add($"{time.GetUtcNow():MM-dd HH:mm:ss}     {formatter(state, exception)}");

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable BeginScope<TState>(TState state) => null;
}
