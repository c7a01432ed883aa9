using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Polling;

/// <summary>A bug in netfloor must be logged whole and counted, and never be recorded against a router.</summary>
public sealed class UnexpectedErrorTests : ILogger<JobHealth>, IDeviceSessionListener, ISnmpClient
{
    private static readonly DeviceConfig Device = new(
        new SnmpTarget(new HostPort("192.0.2.1", 161), new CommunityCredentials(SnmpVersion.V2c, new("c")), new()),
        "lab"
    );

    private readonly FakeTimeProvider _time = new();
    private readonly MibView _agent = new FakeDevice("a").AddPort("p").View;
    private readonly List<(string Message, Exception Exception)> _logged = [];
    private readonly List<string> _results = [];
    private readonly JobHealth _health;
    private readonly DeviceSession _session;
    private Func<Exception> _createFailure;

    public UnexpectedErrorTests()
    {
        _health = new JobHealth(_time, this);
        var probe = new DeviceProbe(Device, this, _time) { Name = "a" };
        _session = new DeviceSession(probe, this, new ReadRateLimiter(TimeProvider.System), _health, _time, default);
    }

    [Fact]
    public async Task An_SNMP_error_is_a_device_that_does_not_answer()
    {
        await _session.ReadAsync();
        _createFailure = () => new SnmpException("no answer", isSilence: true);
        await _session.PollAsync();

        Assert.Equal(["read", "poll failed: no answer"], _results);
        Assert.Empty(_logged);
        Assert.Equal(0, _health.Statistics[JobHealth.Poll].UnexpectedErrors);
    }

    [Fact]
    public async Task Any_other_exception_in_a_poll_is_counted_each_time_and_logged_once_in_a_while()
    {
        await _session.ReadAsync();
        _createFailure = () => new KeyNotFoundException("a bug");
        await _session.PollAsync();
        await _session.PollAsync();

        Assert.Equal(["read", "aborted", "aborted"], _results);
        Assert.Equal(2, _health.Statistics[JobHealth.Poll].UnexpectedErrors);
        var (message, exception) = Assert.Single(_logged);
        Assert.Contains("polling a", message);
        Assert.Contains(nameof(DeviceProbe.PollAsync), exception.StackTrace);

        _time.Advance(TimeSpan.FromMinutes(11));
        await _session.PollAsync();
        Assert.Equal(2, _logged.Count);
    }

    [Fact]
    public async Task Any_other_exception_in_the_first_reading_is_no_failed_poll_and_the_next_poll_tries_again()
    {
        _createFailure = () => new KeyNotFoundException("a bug");
        await _session.PollAsync();
        _createFailure = null;
        await _session.PollAsync();

        Assert.Equal(["aborted", "read"], _results);
        Assert.Equal(1, _health.Statistics[JobHealth.Discovery].UnexpectedErrors);
        Assert.IsType<KeyNotFoundException>(Assert.Single(_logged).Exception);
    }

    [Fact]
    public async Task A_job_that_fails_is_logged_with_its_stack_unless_the_failure_is_expected()
    {
        await _health.RunAsync(JobHealth.Review, () => throw new HistoryException("the disk is full"));
        await _health.RunAsync(JobHealth.Review, () => throw new KeyNotFoundException("a bug"));

        Assert.Equal([null, typeof(KeyNotFoundException)], _logged.Select(entry => entry.Exception?.GetType()));
        var statistics = _health.Statistics[JobHealth.Review];
        Assert.Equal((2, 1), (statistics.Failures, statistics.UnexpectedErrors));
    }

    void IDeviceSessionListener.OnTablesRead(DeviceReading reading) => _results.Add("read");

    void IDeviceSessionListener.OnTableReadFailed(string cause) => _results.Add($"read failed: {cause}");

    void IDeviceSessionListener.OnPollCompleted(PollOutcome outcome) =>
        _results.Add(outcome.Poll is null ? $"poll failed: {outcome.Failure}" : "polled");

    void IDeviceSessionListener.OnAborted() => _results.Add("aborted");

    Task<IReadOnlyList<SnmpValue>> ISnmpClient.GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        _createFailure is null ? _agent.GetAsync(oids, cancel) : throw _createFailure();

    Task<IReadOnlyList<IReadOnlyList<VarBind>>> ISnmpClient.WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) => _createFailure is null ? _agent.WalkAsync(columns, cancel) : throw _createFailure();

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception exception,
        Func<TState, Exception, string> formatter
    ) => _logged.Add((formatter(state, exception), exception));

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable ILogger.BeginScope<TState>(TState state) => null;
}
