namespace Netfloor.Snmp;

/// <summary>
/// Reads values from one SNMP device, whatever the protocol version. Implementations are safe to use from several
/// threads.
/// </summary>
public interface ISnmpClient
{
    /// <summary>
    /// Returns one value for each OID, in the same order. For an OID that the device lacks,
    /// <see cref="SnmpValue.Exists"/> is false.
    /// </summary>
    /// <exception cref="SnmpException">The device did not answer for all the OIDs.</exception>
    Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel);

    /// <summary>
    /// Returns one list for each OID, in the same order, with everything under that OID. A list is never partial.
    /// </summary>
    /// <exception cref="SnmpException">The walk could not be finished.</exception>
    Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(IReadOnlyList<Oid> columns, CancellationToken cancel);
}
