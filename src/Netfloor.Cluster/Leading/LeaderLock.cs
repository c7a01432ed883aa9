using Netfloor.Cluster.Coordination;
using Netfloor.History.Postgres;
using Netfloor.History.Storage;

namespace Netfloor.Cluster.Leading;

/// <summary>The advisory lock that makes an instance the judge. Judgements are written on the session that holds it, so none can be once it is lost.</summary>
/// <remarks>The server ends a session that falls silent, as a frozen process's does. So this loop keeps it busy, whatever the judge is doing.</remarks>
internal sealed class LeaderLock(ServiceConfig config, TimeProvider time) : BlockingLoopService(time)
{
    private const int SilentSeconds = 6;
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly TimeProvider _time = time;
    private readonly PostgresPool _pool = new(
        config.Cluster!.Database,
        "judge",
        ClusterTables.DatabaseTimeout,
        settings =>
        {
            settings.Pooling = false;
            settings.Options +=
                $" -c idle_session_timeout={SilentSeconds}s -c idle_in_transaction_session_timeout={SilentSeconds}s";
        }
    );

    private PostgresDatabase? _session;
    private volatile bool _isTaken;
    private long _heldAt;

    /// <summary>False as soon as the server may have given it to another.</summary>
    public bool IsHeld => _isTaken && _time.GetElapsedTime(Volatile.Read(ref _heldAt)).TotalSeconds < SilentSeconds;

    public bool TryAcquire()
    {
        lock (_gate)
        {
            _session ??= _pool.Open();
            Use(session =>
                _isTaken = session.Query(
                    "SELECT pg_try_advisory_lock($1)",
                    row => row.GetBoolean(0),
                    (long)PostgresLock.Leader
                )[0]
            );
            return _isTaken;
        }
    }

    /// <summary>Stores all that the work writes, or none of it.</summary>
    /// <exception cref="HistoryException">The lock is no longer held. The work may or may not have been stored before it was lost.</exception>
    public void Commit(Action<PostgresDatabase> work)
    {
        lock (_gate)
        {
            if (!_isTaken)
            {
                throw new HistoryException("the lock was lost");
            }

            Use(session => session.InTransaction(() => work(session)));
        }
    }

    public void Release()
    {
        lock (_gate)
        {
            _isTaken = false;
            _session?.Dispose();
            _session = null;
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        Release();
        _pool.Dispose();
    }

    protected override TimeSpan RunIteration()
    {
        lock (_gate)
        {
            try
            {
                if (_isTaken)
                {
                    Use(session => session.ExecuteScript("SELECT 1"));
                }
            }
            catch (HistoryException)
            {
                // The judge finds out at its next commit.
            }
        }

        return KeepAlive;
    }

    private void Use(Action<PostgresDatabase> work)
    {
        var started = _time.GetTimestamp();
        try
        {
            Database.TranslateErrors(_pool.DisplayName, () => work(_session!));
            Volatile.Write(ref _heldAt, started);
        }
        catch
        {
            Release();
            throw;
        }
    }
}
