using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Tests.Observations;

/// <summary>Pins the JSON in which observations are stored.</summary>
/// <remarks>
/// Released databases contain this text. If a test here fails, change the code and not the expected text. A new
/// property needs an explicit JSON name, and a value in one of the examples.
/// </remarks>
public class ObservationJsonTests
{
    private static readonly DateTimeOffset Earlier = new(2026, 1, 2, 3, 4, 5, TimeSpan.Zero);
    private static readonly DateTimeOffset Between = Earlier.AddSeconds(10.25);
    private static readonly DateTimeOffset Now = Earlier.AddSeconds(30);

    private static readonly LinkFound Link = new(
        "l1",
        [
            new PolledLinkEnd("a", "xe-1/0/0.5", new Dictionary<string, string> { ["lldp b"] = "b" })
            {
                ExpectedPeers = new Dictionary<string, string> { ["ospf b"] = "b" },
                Location = new PortHardwareLocation(PhysicalPort: "xe-1/0/0", LineCard: "fpc1", Chassis: "member0"),
            },
        ],
        Segment: "lan",
        Now
    );

    // The JSON is wrapped for reading. The stored text has no line breaks or indentation.
    private static readonly Dictionary<string, Example> Examples = new()
    {
        ["poll"] = new(
            new PollDelta("a", Earlier, Now)
            {
                Properties = new DeviceProperties(
                    HasNeighborTable: true,
                    HasAnyNeighbor: true,
                    HoldSeconds: 120.5,
                    IsHost: true,
                    ChassisId: "chassis-a",
                    Mac: "02:00:00:00:00:01"
                )
                {
                    RoutingHoldSeconds = 40,
                    IsOverloaded = true,
                },
                Restart = new AgentRestart(Between, IsWholeDevice: true),
                Ports = new()
                {
                    ["p1"] = new(OperState.Up, "ae0", OperState.Down, IsDistributing: true),
                    ["p2"] = null,
                },
                PortChangedAt = new() { ["p1"] = Between },
                Neighbors = new()
                {
                    ["n1"] = true,
                    ["n2"] = false,
                    ["n3"] = null,
                },
                RoutingPeers = new()
                {
                    ["ospf b"] = true,
                    ["bgp b"] = false,
                    ["isis b"] = null,
                },
            },
            """
            {"$type":"answer","device":"a","since":"2026-01-02T03:04:05+00:00",
            "traits":{"has_neighbor_table":true,"hears_anyone":true,"hold_seconds":120.5,"is_host":true,
                "chassis_id":"chassis-a","mac":"02:00:00:00:00:01","routing_hold_seconds":40,"is_overloaded":true},
            "restart":{"at":"2026-01-02T03:04:15.25+00:00","is_whole_device":true},
            "ports":{"p1":{"state":"Up","bundle":"ae0","bundle_state":"Down","is_distributing":true},"p2":null},
            "changed_at":{"p1":"2026-01-02T03:04:15.25+00:00"},
            "neighbors":{"n1":true,"n2":false,"n3":null},
            "peers":{"ospf b":true,"bgp b":false,"isis b":null},
            "at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["poll with default values"] = new(
            new PollDelta("a", Earlier, Now)
            {
                Properties = new DeviceProperties(
                    HasNeighborTable: false,
                    HasAnyNeighbor: false,
                    HoldSeconds: 0,
                    IsHost: false,
                    ChassisId: null,
                    Mac: null
                )
                {
                    IsOverloaded = false,
                },
                Restart = new AgentRestart(Earlier, IsWholeDevice: false),
                Ports = new() { ["p1"] = new(OperState.Unknown), ["p2"] = new(OperState.Shut, IsDistributing: false) },
            },
            """
            {"$type":"answer","device":"a","since":"2026-01-02T03:04:05+00:00","traits":{"is_overloaded":false},
            "restart":{"at":"2026-01-02T03:04:05+00:00","is_whole_device":false},
            "ports":{"p1":{},"p2":{"state":"Shut","is_distributing":false}},"at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["device unreachable"] = new(
            new DeviceUnreachable("a", Earlier, Now),
            """{"$type":"silence","device":"a","since":"2026-01-02T03:04:05+00:00","at":"2026-01-02T03:04:35+00:00"}"""
        ),
        ["polling paused"] = new(
            new PollingPaused("a", Now, IsClockStep: true),
            """{"$type":"pause","device":"a","is_clock_set":true,"at":"2026-01-02T03:04:35+00:00"}"""
        ),
        ["link found"] = new(
            Link,
            """
            {"$type":"link_found","link":"l1",
            "ends":[{"device":"a","port":"xe-1/0/0.5","hears":{"lldp b":"b"},"peers":{"ospf b":"b"},
                "place":{"socket":"xe-1/0/0","card":"fpc1","chassis":"member0"}}],
            "segment":"lan","at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["link retired"] = new(
            new LinkRetired("l1", Now, MayReturn: true),
            """{"$type":"link_retired","link":"l1","may_return":true,"at":"2026-01-02T03:04:35+00:00"}"""
        ),
        ["link replaced"] = new(
            new LinkReplaced("l0", "l1", IsCertain: true, Now),
            """{"$type":"replacement","old":"l0","new":"l1","is_certain":true,"at":"2026-01-02T03:04:35+00:00"}"""
        ),
        ["poll of a router with several protocols"] = new(
            new PollDelta("a", Earlier, Now)
            {
                Properties = new DeviceProperties(
                    HasNeighborTable: false,
                    HasAnyNeighbor: false,
                    HoldSeconds: 0,
                    IsHost: false,
                    ChassisId: null,
                    Mac: null
                )
                {
                    ProtocolHoldSeconds = new ProtocolHoldSeconds(Ospf: 40, Isis: 30, Bgp: 180),
                },
            },
            """
            {"$type":"answer","device":"a","since":"2026-01-02T03:04:05+00:00",
            "traits":{"protocol_hold_seconds":{"ospf":40,"isis":30,"bgp":180}},"at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["routing changed"] = new(
            RoutingChanged.Create(
                added: [new NonRouter("s"), new LinkArea("l1", RoutingArea.Level2)],
                removed: [new AsNumber("a", 65001)],
                isRetroactive: true,
                Now
            ),
            """
            {"$type":"routing","added":[["link_area","l1","level-2"],["non_router","s"]],
            "removed":[["asn","a","65001"]],"is_retroactive":true,"at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["condition changed"] = new(
            new ConditionChanged("forwarding(a--b)", ConditionState.Down, Earlier, Now),
            """
            {"$type":"condition","name":"forwarding(a--b)","state":"Down","since":"2026-01-02T03:04:05+00:00",
            "at":"2026-01-02T03:04:35+00:00"}
            """
        ),
        ["device renamed"] = new(
            new DeviceRenamed("z", "a", new Dictionary<string, LinkFound> { ["l0"] = Link }, Now),
            """
            {"$type":"rename","old":"z","new":"a",
            "links":{"l0":{"link":"l1",
                "ends":[{"device":"a","port":"xe-1/0/0.5","hears":{"lldp b":"b"},"peers":{"ospf b":"b"},
                    "place":{"socket":"xe-1/0/0","card":"fpc1","chassis":"member0"}}],
                "segment":"lan","at":"2026-01-02T03:04:35+00:00"}},
            "at":"2026-01-02T03:04:35+00:00"}
            """
        ),
    };

    public static TheoryData<string> ExampleNames => [.. Examples.Keys];

    private static JsonTypeInfo<Observation> Contract => ObservationJsonContext.Default.Observation;

    [Theory]
    [MemberData(nameof(ExampleNames))]
    public void An_observation_is_written_as_the_released_text(string name) =>
        Assert.Equal(Examples[name].StoredText, JsonSerializer.Serialize(Examples[name].Observation, Contract));

    [Theory]
    [MemberData(nameof(ExampleNames))]
    public void The_released_text_is_read_as_the_same_observation(string name)
    {
        var example = Examples[name];
        var read = JsonSerializer.Deserialize(example.StoredText, Contract);
        Assert.IsType(example.Observation.GetType(), read);
        Assert.Equivalent(example.Observation, read, strict: true);
        Assert.Equal(example.StoredText, JsonSerializer.Serialize(read, Contract));
    }

    [Fact]
    public void Every_state_is_stored_under_its_released_name()
    {
        var contract = ObservationJsonContext.Default.OperState;
        string[] names = ["\"Unknown\"", "\"Up\"", "\"Down\"", "\"Shut\"", "\"NotServed\""];
        OperState[] states = [OperState.Unknown, OperState.Up, OperState.Down, OperState.Shut, OperState.NotServed];
        Assert.Equal(Enum.GetValues<OperState>(), states);
        Assert.Equal(names, states.Select(state => JsonSerializer.Serialize(state, contract)));
        Assert.Equal(states, names.Select(name => JsonSerializer.Deserialize(name, contract)));
    }

    [Fact]
    public void Every_state_of_a_condition_is_stored_under_its_released_name()
    {
        var contract = ObservationJsonContext.Default.ConditionState;
        Assert.Equal(
            ["\"Unknown\"", "\"Up\"", "\"Down\"", "\"Removed\"", "\"Paused\""],
            Enum.GetValues<ConditionState>().Select(state => JsonSerializer.Serialize(state, contract))
        );
    }

    [Fact]
    public void Every_stored_property_and_enum_member_has_an_explicit_name()
    {
        var properties = GetStoredTypes().Where(type => !type.IsEnum).SelectMany(type => type.GetProperties());
        var members = GetStoredTypes()
            .Where(type => type.IsEnum)
            .SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static));
        Assert.NotEmpty(properties);
        Assert.NotEmpty(members);
        Assert.All(properties, property => Assert.True(property.IsDefined(typeof(JsonPropertyNameAttribute))));
        Assert.All(members, member => Assert.True(member.IsDefined(typeof(JsonStringEnumMemberNameAttribute))));
    }

    [Fact]
    public void The_examples_set_every_property_of_every_stored_type()
    {
        var setProperties = Examples.Values.SelectMany(example => GetSetProperties(example.Observation)).ToHashSet();
        foreach (var type in GetStoredTypes().Where(type => !type.IsEnum && !type.IsAbstract))
        {
            Assert.All(type.GetProperties(), property => Assert.Contains(property, setProperties));
        }
    }

    /// <summary>Returns this project's types that the serializer can reach from an observation.</summary>
    private static IEnumerable<Type> GetStoredTypes() =>
        typeof(Observation)
            .Assembly.GetTypes()
            .Where(type => !type.IsGenericType && ObservationJsonContext.Default.GetTypeInfo(type) is not null);

    /// <summary>Returns the properties, at any depth, whose values are not the default and so are written.</summary>
    private static IEnumerable<PropertyInfo> GetSetProperties(object value)
    {
        if (value is IEnumerable collection and not string)
        {
            var items = collection is IDictionary dictionary ? dictionary.Values : collection;
            return items.OfType<object>().SelectMany(GetSetProperties);
        }

        if (!GetStoredTypes().Contains(value.GetType()))
        {
            return [];
        }

        var properties = value.GetType().GetProperties().Where(property => !HasDefaultValue(property, value)).ToList();
        return properties.Concat(properties.SelectMany(property => GetSetProperties(property.GetValue(value))));
    }

    private static bool HasDefaultValue(PropertyInfo property, object owner)
    {
        var defaultValue = property.PropertyType.IsValueType ? Activator.CreateInstance(property.PropertyType) : null;
        return Equals(property.GetValue(owner), defaultValue);
    }

    private sealed record Example(Observation Observation, string WrappedJson)
    {
        public string StoredText => string.Concat(WrappedJson.Split('\n', StringSplitOptions.TrimEntries));
    }
}
