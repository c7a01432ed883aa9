using System.Text.Json;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Service;

/// <summary>Writes the log to standard error, one line an event.</summary>
internal sealed class ServiceLogFormatter(CurrentConfig config, TimeProvider time) : ConsoleFormatter(FormatName)
{
    public const string FormatName = "netfloor";

    public override void Write<TState>(
        in LogEntry<TState> logEntry,
        IExternalScopeProvider? scopeProvider,
        TextWriter textWriter
    )
    {
        var level = logEntry.LogLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warn",
            _ => "error",
        };
        var at = $"{time.GetUtcNow():yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";
        var message =
            logEntry.Formatter(logEntry.State, logEntry.Exception)
            + (logEntry.Exception is { } failure ? $": {failure.Message}" : "");
        if (!config.Value.Log.IsJson)
        {
            textWriter.WriteLine(TextSanitizer.Sanitize($"{at} {level, -5} {message}"));
            return;
        }

        var fields = new Dictionary<string, object?>
        {
            ["time"] = at,
            ["level"] = level,
            ["event"] = logEntry.EventId.Id,
            ["message"] = message,
        };
        foreach (
            var (name, value) in (logEntry.State as IEnumerable<KeyValuePair<string, object?>> ?? []).Where(field =>
                !field.Key.StartsWith('{')
            )
        )
        {
            fields.TryAdd(JsonNamingPolicy.SnakeCaseLower.ConvertName(name), value is int or long ? value : $"{value}");
        }

        textWriter.WriteLine(JsonSerializer.Serialize(fields));
    }
}

internal static class ServiceLogging
{
    public static void AddServiceLog(this ILoggingBuilder logging, CurrentConfig config) =>
        logging
            .SetMinimumLevel(LogLevel.Debug)
            .AddFilter((category, level) => IsShown(category ?? "", level, config.Value))
            .AddConsoleFormatter<ServiceLogFormatter, ConsoleFormatterOptions>()
            .AddConsole(console =>
                (console.FormatterName, console.LogToStandardErrorThreshold) = (
                    ServiceLogFormatter.FormatName,
                    LogLevel.Trace
                )
            );

    // The command reports a failure to start in words of its own. The roster says once that the database is away, and Quartz many times a second.
    private static bool IsShown(string category, LogLevel level, ServiceConfig config) =>
        category.Split('.') switch
        {
            ["Netfloor", ..] => level >= config.Log.Level,
            ["Microsoft", "Extensions", "Hosting", ..] => false,
            ["Quartz", ..] when config.Cluster is not null => level >= LogLevel.Warning
                && config.Log.Level == LogLevel.Debug,
            _ => level >= LogLevel.Error,
        };
}
