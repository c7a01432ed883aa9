namespace Netfloor.Snmp;

/// <summary>The address of a device, with the credentials and limits to use for it.</summary>
public sealed record SnmpTarget(HostPort Address, Credentials Credentials, SnmpLimits Limits);

/// <summary>The timeouts and size limits for requests to one device.</summary>
public sealed record SnmpLimits
{
    /// <summary>How long to wait for one response.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>How many more times a request is sent after the first attempt times out.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>
    /// The maximum number of values to request at once. The default keeps a typical response within one Ethernet frame.
    /// </summary>
    public int MaxRepetitions { get; init; } = 50;

    /// <summary>How long one whole walk or GET may take, with all its requests and retries.</summary>
    public TimeSpan WalkDeadline { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>The maximum number of rows in each column of a walk. A longer walk fails.</summary>
    public int MaxRows { get; init; } = 50_000;

    /// <summary>Whether a walk accepts rows that are out of order, as long as no row comes twice.</summary>
    public bool AllowNonIncreasingOids { get; init; }
}
