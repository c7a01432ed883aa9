namespace Netfloor.History;

/// <summary>A write buffer in front of the history store. It is not thread-safe.</summary>
/// <remarks>
/// Changes that cannot be written, as when the disk is full, are kept in order until a flush succeeds.
/// </remarks>
public sealed class Journal
{
    private readonly List<Change> _pending = [];
    private readonly Action<IReadOnlyCollection<Change>> _write;

    public Journal(IHistoryStore store)
        : this(store.Apply) { }

    internal Journal(Action<IReadOnlyCollection<Change>> write) => _write = write;

    /// <summary>The number of changes that have not been written yet.</summary>
    public int Waiting => _pending.Count;

    /// <summary>Why the last write failed, or null if it succeeded.</summary>
    public string? Failure { get; private set; }

    public void Add(Change change)
    {
        // A heartbeat replaces the one just before it, so that only real events pile up while writes fail.
        if (change is Heartbeat && _pending is [.., Heartbeat])
        {
            _pending.RemoveAt(_pending.Count - 1);
        }

        _pending.Add(change);
    }

    /// <summary>
    /// Writes all pending changes at once. A storage error sets <see cref="Failure"/> and is not thrown.
    /// </summary>
    public void Flush()
    {
        if (_pending.Count == 0)
        {
            return;
        }

        try
        {
            _write(_pending);
            _pending.Clear();
            Failure = null;
        }
        catch (HistoryException exception)
        {
            Failure = exception.Message;
        }
    }
}
