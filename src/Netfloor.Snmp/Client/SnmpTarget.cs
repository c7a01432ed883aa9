namespace Netfloor.Snmp;

/// <summary>A device, and how to talk to it.</summary>
public sealed record SnmpTarget(HostPort Address, Credentials Credentials, SnmpLimits Limits);

public sealed record SnmpLimits
{
    /// <summary>For one reply.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(2);

    public int Retries { get; init; } = 2;

    /// <summary>The most values to ask for at once. The default keeps a usual reply within one Ethernet frame.</summary>
    public int MaxRepetitions { get; init; } = 50;

    /// <summary>For one whole walk.</summary>
    public TimeSpan WalkDeadline { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>For each column of a walk.</summary>
    public int MaxRows { get; init; } = 50_000;

    /// <summary>Accepts rows out of order, as long as none comes twice.</summary>
    public bool AllowNonIncreasingOids { get; init; }
}
