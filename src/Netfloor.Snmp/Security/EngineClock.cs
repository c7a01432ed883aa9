namespace Netfloor.Snmp.Security;

/// <summary>The id and clock of the authoritative SNMP engine, which protect a message against replay.</summary>
/// <param name="Id">The engine id.</param>
/// <param name="Boots">How many times the engine has started.</param>
/// <param name="Time">The seconds since the engine last started.</param>
internal sealed record EngineClock(byte[] Id, int Boots, int Time);
