using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>The built program as a process of its own, so that its memory is its own.</summary>
internal sealed class RunningService : IDisposable
{
    private readonly Process _process;

    public RunningService(Scratch folder, string config)
    {
        var port = FreePort.Next();
        Url = $"http://127.0.0.1:{port}";
        _process = Process.Start(Program, ["run", "--config", folder.Write("netfloor.yaml", $"listen: 127.0.0.1:{port}\nlog: {{level: error}}\n{config}")]);
    }

    public static string Program => Path.Combine(AppContext.BaseDirectory, "netfloor");

    public string Url { get; }

    public (double Now, double Peak, double CpuSeconds) Use
    {
        get
        {
            _process.Refresh();
            return (_process.WorkingSet64 / 1e6, _process.PeakWorkingSet64 / 1e6, _process.TotalProcessorTime.TotalSeconds);
        }
    }

    /// <summary>Scrapes until the condition holds.</summary>
    public async Task<Scrape> UntilAsync(Func<Scrape, bool> holds, double everySeconds, int mostSeconds = 300)
    {
        for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalSeconds < mostSeconds; await Task.Delay(TimeSpan.FromSeconds(everySeconds)))
        {
            if (await Eventually.Passes(() => Scrape.FromAsync(Url)) is var scrape && holds(scrape))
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
