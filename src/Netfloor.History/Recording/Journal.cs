namespace Netfloor.History;

/// <summary>Changes on their way to the store. What cannot be written now is kept, in order, until it can. Serves one thread.</summary>
public sealed class Journal
{
    private readonly List<Change> _waiting = [];
    private readonly Action<IReadOnlyCollection<Change>> _write;

    public Journal(IHistoryStore store)
        : this(store.Apply) { }

    internal Journal(Action<IReadOnlyCollection<Change>> write) => _write = write;

    public int Waiting => _waiting.Count;

    /// <summary>Why the last write failed. Null once one has succeeded.</summary>
    public string? Failure { get; private set; }

    public void Add(Change change)
    {
        // While the disk is full, only events pile up.
        if (change is Heartbeat && _waiting is [.., Heartbeat])
        {
            _waiting.RemoveAt(_waiting.Count - 1);
        }

        _waiting.Add(change);
    }

    public void Flush()
    {
        if (_waiting.Count == 0)
        {
            return;
        }

        try
        {
            _write(_waiting);
            _waiting.Clear();
            Failure = null;
        }
        catch (HistoryException failure)
        {
            Failure = failure.Message;
        }
    }
}
