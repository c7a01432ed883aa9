using System.Text.Json;

namespace Netfloor.Formats.OutageLogs;

/// <summary>The user's options that select the series to import from Prometheus.</summary>
/// <param name="Matchers">Additional PromQL label matchers, without their braces.</param>
/// <param name="Metric">The metric's name, or null for any name that ends in ifOperStatus or ifOperStatus_info.</param>
/// <param name="DeviceLabel">The label that identifies a device, or null to detect it from the collector.</param>
internal sealed record PrometheusSeriesOptions(string Matchers, string? Metric, string? DeviceLabel);

/// <summary>One port's status series, as snmp_exporter, Grafana Alloy or Telegraf labels it.</summary>
/// <param name="Subject">The device and port.</param>
/// <param name="Metric">The metric's name.</param>
/// <param name="Device">The label that identifies the device, with its value.</param>
/// <param name="PortLabel">The name of the label that identifies the port.</param>
internal sealed record PrometheusSeries(
    LogSubject Subject,
    string Metric,
    (string Name, string Value) Device,
    string PortLabel
)
{
    private const string AlloyJobPrefix = "integrations/snmp/";

    public static PrometheusSeries FromLabels(JsonElement labels, PrometheusSeriesOptions options)
    {
        var deviceLabel = options.DeviceLabel ?? DetectDeviceLabel(labels);
        var deviceValue = GetLabel(labels, deviceLabel);
        var host = deviceLabel == "job" && IsFromAlloy(labels) ? deviceValue[AlloyJobPrefix.Length..] : deviceValue;
        var sysName = GetLabel(labels, "sysName");
        if (sysName.Length > 0 && sysName != host)
        {
            host += LogSubject.AliasSeparator + sysName;
        }

        var portLabel = FindFirstLabel(labels, "ifName", "ifDescr") ?? "ifIndex";
        var subject = new LogSubject(host, IsHost: true, GetLabel(labels, portLabel));
        return new PrometheusSeries(subject, GetLabel(labels, "__name__"), (deviceLabel, deviceValue), portLabel);
    }

    // With snmp_exporter, 'instance' is the device. With Alloy and Telegraf it is the collector, and so is the same for
    // every device.
    private static string DetectDeviceLabel(JsonElement labels)
    {
        if (IsFromAlloy(labels))
        {
            return "job";
        }

        // Telegraf puts a prefix before the MIB's names, and snmp_exporter does not.
        var hasPrefix = !GetLabel(labels, "__name__").StartsWith("if", StringComparison.Ordinal);
        string[] telegrafLabels = hasPrefix ? ["agent_host", "source", "sysName"] : ["agent_host"];
        return FindFirstLabel(labels, telegrafLabels) ?? "instance";
    }

    private static bool IsFromAlloy(JsonElement labels) =>
        GetLabel(labels, "job").StartsWith(AlloyJobPrefix, StringComparison.Ordinal);

    /// <summary>Returns the first of the label names that has a value, or null.</summary>
    private static string? FindFirstLabel(JsonElement labels, params string[] names) =>
        Array.Find(names, name => GetLabel(labels, name).Length > 0);

    private static string GetLabel(JsonElement labels, string name) =>
        labels.TryGetProperty(name, out var value) ? value.GetString() ?? "" : "";
}
