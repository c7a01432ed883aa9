using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>The current and peak working set of a process, and the processor time that it has used.</summary>
internal readonly record struct ResourceUsage(double Megabytes, double PeakMegabytes, double CpuSeconds);

/// <summary>
/// Runs the netfloor service as a separate process, so that its memory and processor time can be measured apart from
/// the benchmark's.
/// </summary>
internal sealed class RunningService : IDisposable
{
    private readonly Process _process;

    /// <param name="folder">The folder for the service's config and data.</param>
    /// <param name="config">The config as YAML, without the keys 'listen' and 'log'.</param>
    /// <param name="onLogLine">If it is given, it receives each line of the debug log, as JSON.</param>
    public RunningService(ScratchFolder folder, string config, Action<string>? onLogLine = null)
    {
        var port = FreePort.Find();
        Url = $"http://127.0.0.1:{port}";
        var logConfig = onLogLine is null ? "{level: error}" : "{level: debug, format: json}";
        var configFile = folder.Write("netfloor.yaml", $"listen: 127.0.0.1:{port}\nlog: {logConfig}\n{config}");
        var startInfo = new ProcessStartInfo(ProgramPath, ["run", "--config", configFile])
        {
            RedirectStandardError = onLogLine is not null,
        };
        _process = Process.Start(startInfo)!;
        if (onLogLine is not null)
        {
            _process.ErrorDataReceived += (_, line) => onLogLine(line.Data ?? "{}");
            _process.BeginErrorReadLine();
        }
    }

    /// <summary>
    /// Gets the program to measure. NETFLOOR_PROGRAM may name a published build, which is precompiled, unlike the
    /// default build beside the benchmarks.
    /// </summary>
    public static string ProgramPath =>
        Environment.GetEnvironmentVariable("NETFLOOR_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "netfloor");

    public string Url { get; }

    public ResourceUsage GetResourceUsage()
    {
        _process.Refresh();
        return new ResourceUsage(
            _process.WorkingSet64 / 1e6,
            _process.PeakWorkingSet64 / 1e6,
            _process.TotalProcessorTime.TotalSeconds
        );
    }

    /// <summary>Scrapes the metrics until they meet the condition, and returns that scrape.</summary>
    public async Task<MetricsScrape> WaitForMetricsAsync(
        Func<MetricsScrape, bool> condition,
        double everySeconds,
        int timeoutSeconds = 300
    )
    {
        var stopwatch = Stopwatch.StartNew();
        while (stopwatch.Elapsed.TotalSeconds < timeoutSeconds)
        {
            var scrape = await Eventually.Passes(() => MetricsScrape.FetchAsync(Url));
            if (condition(scrape))
            {
                return scrape;
            }

            await Task.Delay(TimeSpan.FromSeconds(everySeconds));
        }

        throw new TimeoutException("The service never got there.");
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
