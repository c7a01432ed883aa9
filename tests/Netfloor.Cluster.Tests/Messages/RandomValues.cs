using System.Collections;
using System.Collections.Immutable;
using System.Net;
using System.Reflection;
using Netfloor.Discovery;
using Netfloor.Discovery.Ports;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Messages;

/// <summary>
/// Builds a value of any domain type, with random data in every constructor parameter and settable property. It finds
/// those by reflection, so a property that is added to a type is filled without any change here.
/// </summary>
internal sealed class RandomValues(int seed)
{
    private const BindingFlags InstanceMembers = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    private const int ItemsPerCollection = 2;

    private readonly Random _random = new(seed);
    private readonly NullabilityInfoContext _nullability = new();

    // Numbers and strings come from this counter. So keys are unique, and the ends of an interval are in order.
    private int _counter;

    public T Create<T>() => (T)Create(typeof(T));

    private object Create(Type type)
    {
        _counter++;
        if (Nullable.GetUnderlyingType(type) is { } underlyingType)
        {
            return Create(underlyingType);
        }

        if (type.IsEnum)
        {
            var values = Enum.GetValues(type);
            return values.GetValue(_random.Next(values.Length));
        }

        return CreateScalar(type) ?? CreateCollection(type) ?? CreateObject(type);
    }

    private object CreateScalar(Type type) =>
        type.Name switch
        {
            nameof(String) => $"é\"{_counter}",
            nameof(Boolean) => _random.Next(2) == 0,
            nameof(Byte) => (byte)_counter,
            nameof(Int32) => _counter,
            nameof(Int64) => long.MaxValue - _counter,
            nameof(Double) => _counter / 99_991.0,
            nameof(TimeSpan) => TimeSpan.FromTicks(_random.NextInt64(TimeSpan.TicksPerDay)),
            nameof(DateTimeOffset) => DateTimeOffset.UnixEpoch.AddTicks(_random.NextInt64(TimeSpan.TicksPerDay)),
            nameof(IPAddress) => IPAddress.Parse(
                Create<bool>() ? $"192.0.2.{_counter % 256}" : $"2001:db8::{_counter:x}"
            ),
            nameof(Oid) => new Oid(1, 3, uint.MaxValue, (uint)_counter),
            nameof(RoutingFact) => new PassesOnRoutes(Create<string>(), Create<string>()),
            nameof(SnmpValue) => CreateSnmpValue(),
            nameof(PortTable) => new PortTable([CreateIndexedPort(), CreateIndexedPort()], Create<InterfaceStack>()),
            _ => null,
        };

    private SnmpValue CreateSnmpValue() =>
        _random.Next(4) switch
        {
            0 => SnmpValue.Of(-_counter, SnmpType.Counter64),
            1 => SnmpValue.Of(Create<string>()),
            2 => SnmpValue.Of(Create<Oid>()),
            _ => SnmpValue.Empty(SnmpType.NoSuchInstance),
        };

    private Port CreateIndexedPort() => Create<Port>() with { IfIndex = Create<int>() };

    private object CreateCollection(Type type)
    {
        if (type.IsArray)
        {
            return CreateArray(type.GetElementType());
        }

        if (!type.IsGenericType || !type.IsAssignableTo(typeof(IEnumerable)))
        {
            return null;
        }

        var arguments = type.GetGenericArguments();
        var itemType = arguments.Length == 1 ? arguments[0] : typeof(KeyValuePair<,>).MakeGenericType(arguments);
        var items = CreateArray(itemType);
        if (type.Namespace == typeof(ImmutableList).Namespace)
        {
            var empty = type.GetField("Empty").GetValue(null);
            return type.GetMethod("AddRange", [items.GetType()]).Invoke(empty, [items]);
        }

        Type[] candidates = arguments.Length == 1 ? [typeof(List<>), typeof(HashSet<>)] : [typeof(Dictionary<,>)];
        var concreteType = candidates.Select(open => open.MakeGenericType(arguments)).First(type.IsAssignableFrom);
        return Activator.CreateInstance(concreteType, items);
    }

    private Array CreateArray(Type itemType)
    {
        var items = Array.CreateInstance(itemType, ItemsPerCollection);
        for (var i = 0; i < items.Length; i++)
        {
            items.SetValue(Create(itemType), i);
        }

        return items;
    }

    private object CreateObject(Type type)
    {
        var constructor = type.GetConstructors(InstanceMembers)
            .Where(candidate => candidate.GetParameters().All(parameter => parameter.ParameterType != type))
            .MaxBy(candidate => candidate.GetParameters().Length);

        // A struct need not declare a constructor.
        var parameters = constructor?.GetParameters() ?? [];
        var arguments = parameters.Select(parameter => CreateMember(type, _nullability.Create(parameter)));
        var value = constructor?.Invoke([.. arguments]) ?? Activator.CreateInstance(type);
        foreach (var property in type.GetProperties(InstanceMembers).Where(property => property.CanWrite))
        {
            property.SetValue(value, CreateMember(type, _nullability.Create(property)));
        }

        return value;
    }

    private object CreateMember(Type owner, NullabilityInfo member)
    {
        // Reflection cannot tell whether a generic type's member, such as a tuple's item, may be null.
        var mayBeNull = !owner.IsGenericType && member.ReadState == NullabilityState.Nullable;
        return mayBeNull && _random.Next(4) == 0 ? null : Create(member.Type);
    }
}
