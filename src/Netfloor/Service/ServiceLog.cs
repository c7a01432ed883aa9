using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Netfloor.Configuration;
using Netfloor.Output;

namespace Netfloor.Service;

/// <summary>Writes the log to standard error, one line an event.</summary>
internal sealed class ServiceLog(TimeProvider time) : ConsoleFormatter(FormatName)
{
    public const string FormatName = "netfloor";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var level = logEntry.LogLevel switch { <= LogLevel.Debug => "debug", LogLevel.Information => "info ", LogLevel.Warning => "warn ", _ => "error" };
        var cause = logEntry.Exception is { } failure ? $": {failure.Message}" : "";
        textWriter.WriteLine(Printable.Text($"{time.GetUtcNow():yyyy-MM-dd'T'HH:mm:ss.fff'Z'} {level} {logEntry.Formatter(logEntry.State, logEntry.Exception)}{cause}"));
    }
}

internal static class ServiceLogging
{
    public static void AddServiceLog(this ILoggingBuilder logging, LogSettings settings) => logging
        .SetMinimumLevel(settings.Level)
        .AddFilter("Microsoft", LogLevel.Error)
        .AddFilter("Quartz", LogLevel.Error)

        // The command reports a failure to start, in words of its own.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
        .AddConsoleFormatter<ServiceLog, ConsoleFormatterOptions>()
        .AddConsole(console => (console.FormatterName, console.LogToStandardErrorThreshold) = (ServiceLog.FormatName, LogLevel.Trace));
}
