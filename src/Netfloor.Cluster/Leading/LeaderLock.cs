using Netfloor.Cluster.Coordination;
using Netfloor.History.Postgres;
using Netfloor.History.Storage;

namespace Netfloor.Cluster.Leading;

/// <summary>The PostgreSQL advisory lock whose holder is the cluster's leader.</summary>
/// <remarks>
/// The leader writes only on the database session that holds the lock, so an instance that has lost the lock can write
/// nothing more. The server ends that session when it is idle for too long, which frees the lock of a frozen process.
/// This class's loop therefore sends a keep-alive, whatever else the leader is busy with.
/// </remarks>
internal sealed class LeaderLock(ServiceConfig config, TimeProvider time) : BlockingLoopService(time)
{
    // PostgreSQL lists the session under the application name "netfloor judge", by which
    // ClusterTables.TerminateStuckSessions finds it. "Judge" is what the logs call the leader.
    private const string ConnectionPurpose = "judge";

    private const int IdleTimeoutSeconds = 6;
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly PostgresPool _connections = new(
        config.Cluster!.Database,
        ConnectionPurpose,
        ClusterTables.DatabaseTimeout,
        settings =>
        {
            // Closing the connection must end the session, because that is what releases the lock.
            settings.Pooling = false;
            settings.Options +=
                $" -c idle_session_timeout={IdleTimeoutSeconds}s"
                + $" -c idle_in_transaction_session_timeout={IdleTimeoutSeconds}s";
        }
    );

    private PostgresDatabase? _session;
    private volatile bool _isAcquired;
    private long _lastUseTimestamp;

    /// <summary>Whether the lock is held. This is false as soon as the server may have ended the session.</summary>
    public bool IsHeld =>
        _isAcquired && Time.GetElapsedTime(Volatile.Read(ref _lastUseTimestamp)).TotalSeconds < IdleTimeoutSeconds;

    /// <summary>Takes the lock if no other instance holds it. It does not wait.</summary>
    /// <exception cref="HistoryException">The database is unreachable.</exception>
    public bool TryAcquire()
    {
        const string TryLock = "SELECT pg_try_advisory_lock($1)";
        lock (_gate)
        {
            _session ??= _connections.Open();
            UseSession(session =>
            {
                _isAcquired = session.Query(TryLock, row => row.GetBoolean(0), (long)PostgresLock.Leader)[0];
            });
            return _isAcquired;
        }
    }

    /// <summary>Runs the writes in one transaction, on the session that holds the lock.</summary>
    /// <exception cref="HistoryException">
    /// The lock is no longer held. The transaction may or may not have been committed before it was lost.
    /// </exception>
    public void Commit(Action<PostgresDatabase> write)
    {
        lock (_gate)
        {
            if (!_isAcquired)
            {
                throw new HistoryException("the lock was lost");
            }

            UseSession(session => session.InTransaction(() => write(session)));
        }
    }

    public void Release()
    {
        lock (_gate)
        {
            _isAcquired = false;
            _session?.Dispose();
            _session = null;
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        Release();
        _connections.Dispose();
    }

    protected override TimeSpan RunIteration()
    {
        lock (_gate)
        {
            try
            {
                if (_isAcquired)
                {
                    UseSession(session => session.ExecuteScript("SELECT 1"));
                }
            }
            catch (HistoryException)
            {
                // The lock has been released, and the leader finds that out at its next commit.
            }
        }

        return KeepAliveInterval;
    }

    /// <summary>
    /// Runs statements on the session. After a failure it is not known whether the server still grants the lock, so the
    /// session is closed, which releases the lock for certain.
    /// </summary>
    private void UseSession(Action<PostgresDatabase> work)
    {
        var startTimestamp = Time.GetTimestamp();
        try
        {
            Database.TranslateErrors(_connections.DisplayName, () => work(_session!));
            Volatile.Write(ref _lastUseTimestamp, startTimestamp);
        }
        catch
        {
            Release();
            throw;
        }
    }
}
