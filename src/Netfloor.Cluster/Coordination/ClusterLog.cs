namespace Netfloor.Cluster.Coordination;

/// <summary>The log events that only the parts of a cluster write.</summary>
internal static partial class ClusterLog
{
    /// <summary>Logs an exception that is neither an SNMP error, a database error nor a cancellation.</summary>
    [LoggerMessage(30, LogLevel.Error, "Cluster: {Part} failed unexpectedly")]
    public static partial void ClusterPartFailed(this ILogger log, Exception exception, string part);
}
