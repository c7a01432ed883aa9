namespace Netfloor.Snmp;

/// <summary>Reports that a device could not be read. The message names the likely cause, and holds no secret.</summary>
public sealed class SnmpException(string message, bool isSilence = false) : Exception(message)
{
    /// <summary>Whether the device did not answer at all, as opposed to refusing or sending a faulty reply.</summary>
    public bool IsSilence => isSilence;
}
