using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>The built program as a process of its own, so that its memory is its own.</summary>
internal sealed class RunningService : IDisposable
{
    private readonly Process _process;

    /// <param name="folder">For its files.</param>
    /// <param name="config">Without the keys for its address and log.</param>
    /// <param name="logged">Given each line of its debug log, as JSON.</param>
    public RunningService(ScratchFolder folder, string config, Action<string>? logged = null)
    {
        var port = FreePort.Find();
        Url = $"http://127.0.0.1:{port}";
        var log = logged is null ? "{level: error}" : "{level: debug, format: json}";
        string[] arguments =
        [
            "run",
            "--config",
            folder.Write("netfloor.yaml", $"listen: 127.0.0.1:{port}\nlog: {log}\n{config}"),
        ];
        _process = Process.Start(
            new ProcessStartInfo(Program, arguments) { RedirectStandardError = logged is not null }
        )!;
        if (logged is not null)
        {
            _process.ErrorDataReceived += (_, line) => logged(line.Data ?? "{}");
            _process.BeginErrorReadLine();
        }
    }

    /// <summary>A published build if NETFLOOR_PROGRAM names one. The one beside the benchmarks is not precompiled.</summary>
    public static string Program =>
        Environment.GetEnvironmentVariable("NETFLOOR_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "netfloor");

    public string Url { get; }

    public (double Now, double Peak, double CpuSeconds) Use
    {
        get
        {
            _process.Refresh();
            return (
                _process.WorkingSet64 / 1e6,
                _process.PeakWorkingSet64 / 1e6,
                _process.TotalProcessorTime.TotalSeconds
            );
        }
    }

    /// <summary>Scrapes until the condition holds.</summary>
    public async Task<MetricsScrape> UntilAsync(
        Func<MetricsScrape, bool> holds,
        double everySeconds,
        int mostSeconds = 300
    )
    {
        for (
            var watch = Stopwatch.StartNew();
            watch.Elapsed.TotalSeconds < mostSeconds;
            await Task.Delay(TimeSpan.FromSeconds(everySeconds))
        )
        {
            if (await Eventually.Passes(() => MetricsScrape.FetchAsync(Url)) is var scrape && holds(scrape))
            {
                return scrape;
            }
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
