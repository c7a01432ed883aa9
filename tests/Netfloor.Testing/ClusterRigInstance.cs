using System.Text.Json.Nodes;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Testing;

/// <summary>
/// One instance of the service in a <see cref="ClusterRig"/>. A test can start it as a child process or within the test
/// process, and can stop and restart it.
/// </summary>
internal sealed class ClusterRigInstance(string name, string url, string configFile, string[] programCommand)
    : IAsyncDisposable
{
    private MonitorService _service;
    private ChildProcess _process;
    private string _logOfEarlierRuns = "";
    private bool _isFrozen;

    public string Name => name;

    public string Url => url;

    public string ConfigFile => configFile;

    public int ProcessId => _process.Id;

    /// <summary>Whether the instance has been started, and is neither stopped nor frozen.</summary>
    public bool IsResponsive => !_isFrozen && (_process is not null || _service is not null);

    /// <summary>The standard error of all of this instance's runs as a child process.</summary>
    public string Log => _logOfEarlierRuns + _process?.Error;

    public void StartProcess() => _process = new ChildProcess([.. programCommand, "run", "--config", configFile]);

    /// <summary>Starts the instance within the test process, which is quicker and allows a custom clock.</summary>
    public async Task<MonitorService> StartInProcessAsync(TimeProvider time = null)
    {
        var config = ConfigReader.Read(configFile, TimeProvider.System);
        _service = await MonitorService.StartAsync(config, time ?? TimeProvider.System);
        return _service;
    }

    /// <summary>Kills a child process as kill -9 does, or shuts down an in-process service in good order.</summary>
    public async Task StopAsync()
    {
        _process?.Kill();
        if (_service is not null)
        {
            await _service.DisposeAsync();
        }

        _logOfEarlierRuns = Log;
        _process = null;
        _service = null;
        _isFrozen = false;
    }

    public ValueTask DisposeAsync() => new(StopAsync());

    /// <summary>Sends SIGTERM to the child process, and waits until it has exited.</summary>
    public async Task<CommandRun> TerminateAsync()
    {
        await _process.SignalAsync("TERM");
        var run = await _process.WaitForExitAsync();
        await StopAsync();
        return run;
    }

    /// <summary>Suspends the child process with SIGSTOP, or resumes it with SIGCONT.</summary>
    public Task SetFrozenAsync(bool isFrozen)
    {
        _isFrozen = isFrozen;
        return _process.SignalAsync(isFrozen ? "STOP" : "CONT");
    }

    public async Task<JsonNode> QueryApiAsync(string query) =>
        JsonNode.Parse(await MetricsScrape.Http.GetStringAsync($"{url}/api/v1/{query}"));
}
