using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

/// <summary>Collects the warnings from reading a device, so that one broken table does not stop the rest.</summary>
internal sealed class ReadWarnings
{
    private readonly List<string> _messages = [];

    public IReadOnlyList<string> Messages => _messages;

    public void Add(string message) => _messages.Add(message);

    /// <summary>Runs a read. If the device answers it with an error, adds a warning and returns null.</summary>
    /// <param name="subject">What is being read, as the warning should name it.</param>
    /// <param name="read">Starts the read.</param>
    /// <exception cref="SnmpException">The device did not answer at all.</exception>
    public async Task<T?> ReadOrWarnAsync<T>(string subject, Func<Task<T>> read)
        where T : class
    {
        try
        {
            return await read();
        }
        catch (SnmpException failure) when (!failure.IsSilence)
        {
            Add($"{subject} could not be read: {failure.Message}");
            return null;
        }
    }
}
