using System.Text.Json;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Service;

/// <summary>Formats each log event as one line of text or of JSON, as the config chooses.</summary>
/// <remarks>In text, an exception follows on indented lines. In JSON, it is the field <c>exception</c>.</remarks>
internal sealed class ServiceLogFormatter(CurrentConfig config, TimeProvider time) : ConsoleFormatter(FormatName)
{
    public const string FormatName = "netfloor";

    private const string ExceptionIndent = "    ";

    public override void Write<TState>(
        in LogEntry<TState> logEntry,
        IExternalScopeProvider? scopeProvider,
        TextWriter textWriter
    )
    {
        var timestamp = $"{time.GetUtcNow():yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";
        var level = GetLevelName(logEntry.LogLevel);
        var message = logEntry.Formatter(logEntry.State, logEntry.Exception);
        if (logEntry.Exception is { } exception && !message.Contains(exception.Message, StringComparison.Ordinal))
        {
            message += $": {exception.Message}";
        }

        if (config.Value.Log.IsJson)
        {
            var fields = new Dictionary<string, object?>
            {
                ["time"] = timestamp,
                ["level"] = level,
                ["event"] = logEntry.EventId.Id,
                ["message"] = message,
            };
            WriteJson(textWriter, fields, logEntry.State, logEntry.Exception);
        }
        else
        {
            WriteText(textWriter, $"{timestamp} {level, -5} {message}", logEntry.Exception);
        }
    }

    private static string GetLevelName(LogLevel level) =>
        level switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warn",
            _ => "error",
        };

    // Messages can hold a device's own text. Sanitising and indenting keep that from posing as another log line.
    private static void WriteText(TextWriter writer, string line, Exception? exception)
    {
        writer.WriteLine(TextSanitizer.Sanitize(line));
        if (exception is null)
        {
            return;
        }

        foreach (var exceptionLine in exception.ToString().Split(Environment.NewLine))
        {
            writer.WriteLine(ExceptionIndent + TextSanitizer.Sanitize(exceptionLine));
        }
    }

    private static void WriteJson(
        TextWriter writer,
        Dictionary<string, object?> fields,
        object? state,
        Exception? exception
    )
    {
        if (exception is not null)
        {
            fields["exception"] = exception.ToString();
        }

        // Each placeholder of the message becomes a field. The template itself has the name {OriginalFormat}.
        var placeholders = state as IEnumerable<KeyValuePair<string, object?>> ?? [];
        foreach (var (name, value) in placeholders.Where(placeholder => !placeholder.Key.StartsWith('{')))
        {
            fields.TryAdd(JsonNamingPolicy.SnakeCaseLower.ConvertName(name), value is int or long ? value : $"{value}");
        }

        writer.WriteLine(JsonSerializer.Serialize(fields));
    }
}
