namespace Netfloor.Snmp;

/// <summary>All that the rest of netfloor knows of SNMP: one device that can be asked. Safe to use from several threads.</summary>
public interface ISnmpClient
{
    /// <summary>One value for each OID, in order. A missing one has <see cref="SnmpValue.Exists"/> false.</summary>
    /// <exception cref="SnmpException">The device did not give all the answers.</exception>
    Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel);

    /// <summary>Everything under each of the OIDs, in their order. Never a part of it.</summary>
    /// <exception cref="SnmpException">The walk could not be finished.</exception>
    Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(IReadOnlyList<Oid> columns, CancellationToken cancel);
}

/// <summary>A device could not be read. The message names the likely cause, and holds no secret.</summary>
public sealed class SnmpException(string message, bool isSilence = false) : Exception(message)
{
    /// <summary>Nothing came back, as opposed to a refusal or a faulty reply.</summary>
    public bool IsSilence => isSilence;
}
