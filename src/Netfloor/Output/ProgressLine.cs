namespace Netfloor.Output;

/// <summary>
/// Shows the progress of a long run on one line of standard error, and erases the line when disposed. Shows nothing
/// during the first second, or if standard error is redirected.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    // A carriage return, followed by the ANSI sequence that erases to the end of the line.
    private const string ClearLine = "\r\e[K";
    private const int MaxWidth = 78;
    private static readonly TimeSpan InitialDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(250);

    private readonly Lock _lock = new();
    private readonly TextWriter _writer;
    private readonly TimeProvider _time;
    private readonly long _startTimestamp;
    private readonly int _totalCount;
    private readonly string _itemsNoun;
    private readonly ITimer? _timer;
    private int _completedCount;
    private bool _hasDrawn;
    private bool _isDisposed;

    public ProgressLine(Terminal terminal, TimeProvider time, int totalCount, string itemsNoun)
    {
        _writer = terminal.Error;
        _time = time;
        _startTimestamp = time.GetTimestamp();
        _totalCount = totalCount;
        _itemsNoun = itemsNoun;
        if (terminal.ShowsProgress)
        {
            _timer = time.CreateTimer(_ => Draw(), state: null, InitialDelay, RedrawInterval);
        }
    }

    /// <summary>The text that follows the count and the elapsed time.</summary>
    public string Detail { get; set; } = "";

    /// <summary>Counts one more item as completed. Any thread may call this method.</summary>
    public void Advance() => Interlocked.Increment(ref _completedCount);

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_lock)
        {
            _isDisposed = true;
            if (_hasDrawn)
            {
                _writer.Write(ClearLine);
            }
        }
    }

    private void Draw()
    {
        var seconds = _time.GetElapsedTime(_startTimestamp).TotalSeconds;
        var text = TextSanitizer.Sanitize($"{_completedCount} of {_totalCount} {_itemsNoun}, {seconds:0} s  {Detail}");
        lock (_lock)
        {
            // A timer's callback can still run after the timer has been disposed.
            if (_isDisposed)
            {
                return;
            }

            _hasDrawn = true;
            _writer.Write(ClearLine + text[..Math.Min(text.Length, MaxWidth)]);
        }
    }
}
