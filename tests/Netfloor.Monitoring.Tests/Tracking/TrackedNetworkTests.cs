using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.History.Evaluation;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Tests the step function alone, on two routers a and b that share one link.</summary>
public sealed class TrackedNetworkTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly FakeTimeProvider _time = new();
    private readonly ServiceConfig _config;
    private readonly TrackedNetwork _network;
    private TrackingResult _result;

    public TrackedNetworkTests()
    {
        var file = _scratch.Write(
            "netfloor.yaml",
            """
            auths: {lab: {}}
            devices: [{address: 192.0.2.1, name: a}, {address: 192.0.2.2, name: b}]
            snmp: {timeout: 1s}
            """
        );
        _config = ConfigReader.Read(file, _time);
        var emptyTopology = new StoredTopology(new Dictionary<string, string>(), []);
        var start = new TrackingStart(
            new Dictionary<ComponentId, long>(),
            emptyTopology,
            new LinkStateEvaluator(),
            default
        );
        _network = new TrackedNetwork(start, _time.GetUtcNow(), NullLogger.Instance);
        Apply(new PollIntervalChanged(TimeSpan.FromSeconds(10)), new ConfigChanged(_config, _config.Devices));
        BuildRequestedTopology();
    }

    private DeviceConfig A => _config.Devices[0];

    private DeviceConfig B => _config.Devices[1];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_new_link_is_stored_watched_and_polled_before_it_counts_as_up()
    {
        Apply(new TablesRead(A, await ReadAsync(A)), new TablesRead(B, await ReadAsync(B)));
        BuildRequestedTopology();

        Assert.Single(_result.Changes.OfType<LinkStored>());
        Assert.All(_result.Instructions, instruction =>
            Assert.Equal("p", Assert.Single(instruction.WatchedPorts).Name)
        );
        Assert.Equal([A, B], _result.DevicesToPoll);
        Assert.Equal((PortStatus.Unknown, false), (Assert.Single(_result.State.Links).Status, _result.State.IsSettled));

        Apply(await PollAsync(A), await PollAsync(B));
        Assert.Equal((PortStatus.Up, true), (Assert.Single(_result.State.Links).Status, _result.State.IsSettled));
        Assert.Empty(_result.DevicesToPoll);
    }

    [Fact]
    public async Task A_poll_without_a_change_gives_the_same_state_and_requests_nothing()
    {
        await SettleAsync();
        var before = _result;
        _time.Advance(TimeSpan.FromSeconds(10));
        Apply(await PollAsync(A));

        Assert.False(_result.IsStateRebuilt);
        Assert.Same(before.State, _result.State);
        Assert.Same(before.Instructions, _result.Instructions);
    }

    [Fact]
    public async Task A_port_that_goes_down_is_recorded_and_has_the_far_end_polled()
    {
        await SettleAsync();
        var before = _result.State.Version;
        _time.Advance(TimeSpan.FromSeconds(10));
        Apply(await PollAsync(A, isPortUp: false));

        Assert.Equal(PortStatus.Down, _result.State.Links[0].Status);
        Assert.Equal(InputChange.States, _result.State.Version.GetChangeSince(before));
        Assert.Single(_result.Changes.OfType<ObservationAppended>());
        Assert.Equal([B], _result.DevicesToPoll);
    }

    [Fact]
    public async Task An_aborted_poll_counts_as_not_made()
    {
        await SettleAsync();
        _time.Advance(TimeSpan.FromSeconds(10));
        Apply(new AttemptAborted(A), await PollAsync(B));
        Assert.Empty(_result.Changes.OfType<ObservationAppended>());
        Assert.Equal((true, PortStatus.Up), (_result.State.Devices[0].Reachable, _result.State.Links[0].Status));

        // Once its poll is overdue, the device is neither vouched for nor reported as unreachable.
        _time.Advance(TimeSpan.FromSeconds(25));
        Apply(new AttemptAborted(A), await PollAsync(B));
        Assert.Equal((null, PortStatus.Unknown), (_result.State.Devices[0].Reachable, _result.State.Links[0].Status));
    }

    [Fact]
    public async Task Start_up_does_not_wait_for_a_device_whose_reading_is_aborted()
    {
        Apply(new AttemptAborted(A), new TablesRead(B, await ReadAsync(B)));
        BuildRequestedTopology();
        Apply(await PollAsync(B));
        Assert.True(_result.State.IsSettled);
    }

    [Fact]
    public async Task No_device_is_overdue_while_polls_wait_to_be_applied()
    {
        await SettleAsync();
        _time.Advance(TimeSpan.FromMinutes(5));
        var withBacklog = _network.Apply([new TimerElapsed()], _time.GetUtcNow(), hasBacklog: true);
        Assert.Equal(PortStatus.Up, withBacklog.State.Links[0].Status);

        Apply(new TimerElapsed());
        Assert.Equal(PortStatus.Unknown, _result.State.Links[0].Status);
    }

    [Fact]
    public async Task A_poll_made_with_a_devices_former_settings_is_ignored()
    {
        await SettleAsync();
        var formerPoll = await PollAsync(A, isPortUp: false);
        Apply(new ConfigChanged(_config, [A with { Aliases = ["other"] }, B]), formerPoll);
        Assert.Equal((null, PortStatus.Unknown), (_result.State.Devices[0].Reachable, _result.State.Links[0].Status));
    }

    [Fact]
    public async Task A_step_that_throws_still_gives_up_what_it_had_recorded()
    {
        await SettleAsync();
        _time.Advance(TimeSpan.FromSeconds(10));
        var portDown = await PollAsync(A, isPortUp: false);
        Assert.Throws<ArgumentOutOfRangeException>(() => Apply(portDown, new UnknownEvent()));
        Assert.Single(_network.TakeChangesOfFailedStep().OfType<ObservationAppended>());
    }

    private static MibView CreateAgent(DeviceConfig device, bool isPortUp) =>
        new FakeDevice(device.Name)
            .AddPort("p", up: isPortUp)
            .AddLldpNeighbor("p", device.Name == "a" ? "b" : "a", "p")
            .View;

    private static Task<DeviceReading> ReadAsync(DeviceConfig device) =>
        DeviceReader.ReadAsync(CreateAgent(device, isPortUp: true), default);

    private async Task<PollCompleted> PollAsync(DeviceConfig device, bool isPortUp = true)
    {
        var probe = new DeviceProbe(device, CreateAgent(device, isPortUp), _time)
        {
            Reading = await ReadAsync(device),
            Watched = _result.Instructions.Single(instruction => instruction.Device == device).WatchedPorts,
        };
        return new PollCompleted(device, await probe.PollAsync(default));
    }

    private async Task SettleAsync()
    {
        Apply(new TablesRead(A, await ReadAsync(A)), new TablesRead(B, await ReadAsync(B)));
        BuildRequestedTopology();
        Apply(await PollAsync(A), await PollAsync(B));
    }

    private void BuildRequestedTopology()
    {
        var input = _result.TopologyToBuild;
        Apply(new TopologyBuilt(input, input.Build(), _time.GetUtcNow(), TimeSpan.Zero));
    }

    private void Apply(params TrackingEvent[] events) =>
        _result = _network.Apply(events, _time.GetUtcNow(), hasBacklog: false);

    private sealed record UnknownEvent : TrackingEvent;
}
