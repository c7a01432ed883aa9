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
    /// Returns the value that follows each OID, with its own OID, in the same order. Where nothing follows, the result
    /// is the requested OID with <see cref="SnmpType.EndOfMibView"/>, and where the device fails to read what follows,
    /// with <see cref="SnmpType.Unreadable"/>.
    /// </summary>
    /// <remarks>The default implementation finds nothing, so the device seems to lack the tables asked for.</remarks>
    /// <exception cref="SnmpException">The device did not answer for all the OIDs.</exception>
    Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        Task.FromResult<IReadOnlyList<VarBind>>([
            .. oids.Select(oid => new VarBind(oid, SnmpValue.Empty(SnmpType.EndOfMibView))),
        ]);

    /// <summary>
    /// Returns one list for each OID, in the same order, with everything under that OID. A list is never partial.
    /// </summary>
    /// <exception cref="SnmpException">The walk could not be finished.</exception>
    Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(IReadOnlyList<Oid> columns, CancellationToken cancel);
}
