using System.Text.Json;

namespace Netfloor.Formats.OutageLogs;

/// <summary>What the user says of the series.</summary>
/// <param name="Matchers">Label matchers that narrow them, without their braces.</param>
/// <param name="Metric">Null for any whose name ends in ifOperStatus.</param>
/// <param name="DeviceLabel">Null to go by the collector.</param>
internal sealed record PrometheusSeriesOptions(string Matchers, string? Metric, string? DeviceLabel);

/// <summary>One port's series, as snmp_exporter, Grafana Alloy or Telegraf labels it.</summary>
/// <param name="Subject">The port.</param>
/// <param name="Metric">Its name.</param>
/// <param name="Device">The label that tells its device, and that label's value.</param>
/// <param name="PortLabel">The label that tells the port.</param>
internal sealed record PrometheusSeries(
    LogSubject Subject,
    string Metric,
    (string Label, string Value) Device,
    string PortLabel
)
{
    private const string AlloyJob = "integrations/snmp/";

    public static PrometheusSeries FromLabels(JsonElement labels, PrometheusSeriesOptions choice)
    {
        string Label(string name) => labels.TryGetProperty(name, out var value) ? value.GetString() ?? "" : "";
        string? First(params string[] names) => Array.Find(names, name => Label(name).Length > 0);

        // With Alloy and Telegraf, 'instance' is the collector, and the same for every device.
        var (metric, isAlloy) = (Label("__name__"), Label("job").StartsWith(AlloyJob, StringComparison.Ordinal));
        var device = choice.DeviceLabel
            ?? (isAlloy ? "job" : null)
            ?? First("agent_host")
            ?? (metric.StartsWith("if", StringComparison.Ordinal) ? null : First("source", "sysName"))
            ?? "instance";
        var name = device == "job" && isAlloy ? Label(device)[AlloyJob.Length..] : Label(device);
        var port = First("ifName", "ifDescr") ?? "ifIndex";
        return new(
            new LogSubject(
                Label("sysName") is { Length: > 0 } own && own != name ? name + LogSubject.AliasSeparator + own : name,
                IsHost: true,
                Label(port)
            ),
            metric,
            (device, Label(device)),
            port
        );
    }
}
