using System.Collections;
using System.Globalization;
using System.Net;
using System.Reflection;
using Netfloor.Discovery.Reading;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Messages;

/// <summary>Lists every field of an object graph, private ones included, so that two graphs can be compared.</summary>
internal static class FieldDump
{
    private const BindingFlags InstanceFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>The properties that messages leave out on purpose, because the leader fills them in.</summary>
    private static readonly (Type Owner, string Property)[] UnsentProperties =
    [
        (typeof(DevicePoll), nameof(DevicePoll.Reading)),
        (typeof(DevicePoll), nameof(DevicePoll.HasRestarted)),
    ];

    /// <returns>A line of the form "path = value" for each field that holds a simple value.</returns>
    public static List<string> ListFields(object value) => [.. ListFields(value, path: "")];

    private static IEnumerable<string> ListFields(object value, string path) =>
        value switch
        {
            null => [$"{path} = null"],
            DateTimeOffset time => [$"{path} = {time:O}"],
            IConvertible simple => [$"{path} = {simple.ToString(CultureInfo.InvariantCulture)}"],
            TimeSpan or IPAddress or Oid => [$"{path} = {value}"],
            SnmpValue snmp => [$"{path} = {snmp.Type} {snmp.Number} {Convert.ToHexString(snmp.Bytes)}"],
            IDictionary dictionary => ListEntries(dictionary, path),
            IEnumerable items => items.Cast<object>().SelectMany((item, i) => ListFields(item, $"{path}[{i}]")),
            _ => ListObjectFields(value, path),
        };

    private static IEnumerable<string> ListEntries(IDictionary dictionary, string path) =>
        dictionary
            .Keys.Cast<object>()
            .SelectMany(key => ListFields(dictionary[key], $"{path}[{key}]"))
            .Order(StringComparer.Ordinal);

    private static IEnumerable<string> ListObjectFields(object value, string path)
    {
        foreach (var field in value.GetType().GetFields(InstanceFields))
        {
            // The compiler names a property's field <Name>k__BackingField.
            var name = field.Name.TrimStart('<').Split('>')[0];
            var isCache = field.FieldType.IsGenericType && field.FieldType.GetGenericTypeDefinition() == typeof(Lazy<>);
            if (isCache || UnsentProperties.Contains((value.GetType(), name)))
            {
                continue;
            }

            foreach (var line in ListFields(field.GetValue(value), $"{path}.{name}"))
            {
                yield return line;
            }
        }
    }
}
