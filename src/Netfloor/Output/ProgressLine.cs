namespace Netfloor.Output;

/// <summary>One line on a terminal that shows how far a long run has come. Silent for short runs and in pipes.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const string ClearLine = "\r\e[K";
    private const int Width = 78;
    private readonly Lock _gate = new();
    private readonly TextWriter _screen;
    private readonly ITimer? _timer;
    private int _done;
    private bool _shown;
    private bool _ended;

    public ProgressLine(Terminal terminal, TimeProvider time, int total, string unit)
    {
        _screen = terminal.Error;
        var started = time.GetTimestamp();
        _timer = terminal.ShowsProgress
            ? time.CreateTimer(_ => Draw(), null, TimeSpan.FromSeconds(1), TimeSpan.FromMilliseconds(250))
            : null;

        void Draw()
        {
            var text = TextSanitizer.Sanitize(
                $"{_done} of {total} {unit}, {time.GetElapsedTime(started).TotalSeconds:0} s  {Detail}"
            );
            lock (_gate)
            {
                _shown = true;
                _screen.Write(_ended ? "" : ClearLine + text[..Math.Min(text.Length, Width)]);
            }
        }
    }

    public string Detail { get; set; } = "";

    public void Advance() => Interlocked.Increment(ref _done);

    public void Dispose()
    {
        _timer?.Dispose();
        lock (_gate)
        {
            _ended = true;
            _screen.Write(_shown ? ClearLine : "");
        }
    }
}
