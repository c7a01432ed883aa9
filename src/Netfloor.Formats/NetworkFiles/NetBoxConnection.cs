namespace Netfloor.Formats.NetworkFiles;

/// <summary>A cable in a NetBox export, or a path between two interfaces that NetBox has traced.</summary>
/// <param name="Line">The line of the file on which the record starts.</param>
/// <param name="A">The termination on side A.</param>
/// <param name="B">The termination on side B.</param>
/// <param name="Status">The status, such as "connected" or "planned", or an empty string.</param>
/// <param name="CableType">The type of cable, such as "power", or an empty string.</param>
/// <param name="Attributes">The length and any other fields.</param>
internal sealed record NetBoxConnection(
    int Line,
    NetBoxTermination A,
    NetBoxTermination B,
    string Status,
    string CableType,
    IReadOnlyList<GraphAttribute> Attributes
)
{
    public NetBoxTermination[] Ends => [A, B];

    /// <summary>
    /// Gets names for the hardware that another connection may share with this one. At each end that is the cable if
    /// its id is known, and otherwise the port.
    /// </summary>
    public IEnumerable<string> SharableParts => Ends.Where(end => end.Port.Length > 0).Select(GetPartName).Distinct();

    // The name may become that of a risk group, and commas separate the names in a list of risk groups.
    private static string GetPartName(NetBoxTermination end) =>
        end.CableId.Length > 0 ? $"cable {end.CableId}" : $"port {end.Device}:{end.Port}".Replace(',', '+');
}

/// <summary>One end of a <see cref="NetBoxConnection"/>. A field that the export lacks is an empty string.</summary>
/// <param name="Device">The name of the device.</param>
/// <param name="Port">The name of the interface or other port.</param>
/// <param name="Type">
/// NetBox's object type, such as "dcim.interface", or <see cref="ManagementType"/> or <see cref="DisabledType"/>.
/// </param>
internal sealed record NetBoxTermination(string Device, string Port, string Type)
{
    /// <summary>The type that is substituted for an interface that is for management only.</summary>
    public const string ManagementType = "management";

    /// <summary>The type that is substituted for an interface that is not enabled.</summary>
    public const string DisabledType = "disabled";

    /// <summary>Gets the device's id or site, which tells apart devices that have the same name.</summary>
    public string DeviceQualifier { get; init; } = "";

    /// <summary>Gets the id of the cable that is plugged into the port.</summary>
    public string CableId { get; init; } = "";

    public (string Device, string DeviceQualifier, string Port) PortKey => (Device, DeviceQualifier, Port);
}
