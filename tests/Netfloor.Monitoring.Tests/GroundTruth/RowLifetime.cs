namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The time during which an agent lists a row, such as an LLDP neighbour or an OSPF adjacency.</summary>
internal sealed class RowLifetime(DateTimeOffset appearsAt)
{
    public DateTimeOffset AppearsAt { get; set; } = appearsAt;

    /// <summary>When the row goes, or null while the neighbour's packets keep refreshing it.</summary>
    public DateTimeOffset? ExpiresAt { get; set; }

    public bool HasExpired(DateTimeOffset now) => ExpiresAt <= now;

    public bool IsListed(DateTimeOffset now) => AppearsAt <= now && !HasExpired(now);

    /// <summary>Finds when the row will next appear or expire, or null if neither is pending.</summary>
    public DateTimeOffset? FindNextChange(DateTimeOffset now) =>
        new[] { AppearsAt, ExpiresAt }.Where(time => time > now).Min();
}
