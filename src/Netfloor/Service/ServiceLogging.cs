using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Service;

/// <summary>Sends the service's log to standard error, and decides which libraries may write to it.</summary>
internal static class ServiceLogging
{
    public static void AddServiceLog(this ILoggingBuilder logging, CurrentConfig config) =>
        logging
            .SetMinimumLevel(LogLevel.Debug)
            .AddFilter((category, level) => IsShown(category ?? "", level, config.Value))
            .AddConsoleFormatter<ServiceLogFormatter, ConsoleFormatterOptions>()
            .AddConsole(console =>
            {
                console.FormatterName = ServiceLogFormatter.FormatName;
                console.LogToStandardErrorThreshold = LogLevel.Trace;
            });

    private static bool IsShown(string category, LogLevel level, ServiceConfig config) =>
        category.Split('.') switch
        {
            ["Netfloor", ..] => level >= config.Log.Level,

            // MonitorService reports a failure to start, or a worker that has crashed, in words of its own.
            ["Microsoft", "Extensions", "Hosting", ..] => false,

            // While the database is away, netfloor says so once, and Quartz would say so many times a second.
            ["Quartz", ..] when config.Cluster is not null => level >= LogLevel.Warning
                && config.Log.Level == LogLevel.Debug,
            _ => level >= LogLevel.Error,
        };
}
