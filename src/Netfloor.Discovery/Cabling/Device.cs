namespace Netfloor.Discovery;

/// <summary>A polled device, as the input to topology discovery.</summary>
/// <param name="Name">The name of the device in the network model, which must be unique.</param>
/// <param name="Reading">What the device reports about itself, its ports and its neighbours.</param>
public sealed record Device(string Name, DeviceReading Reading)
{
    /// <summary>Other names and chassis ids under which the device's neighbours list it.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];
}
