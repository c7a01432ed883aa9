using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Netfloor.Web.Metrics;

/// <summary>Metrics in Prometheus's text format, rendered from one immutable value. No series is made without a value.</summary>
/// <remarks>A client library keeps objects for every series. On a large network, making those took most of a scrape's time and memory.</remarks>
internal sealed class MetricPage
{
    private const string Prefix = "netfloor_";
    private const int PieceBytes = 64_000;
    private const int NumberBytes = 40;

    private readonly ArrayBufferWriter<byte> _text = new();
    private readonly List<byte[]> _pieces = [];
    private MetricPage? _aside;

    public void Gauge(string name, string help, double? value) =>
        Gauge(name, help, [], [(Array.Empty<string>(), value)]);

    public void Gauge(
        string name,
        string help,
        string[] labels,
        IEnumerable<(string[] Labels, double? Value)> samples
    ) => AddSeries(name, Heading(name, "gauge", help), labels, samples);

    public void Counter(
        string name,
        string help,
        string[] labels,
        IEnumerable<(string[] Labels, double? Value)> samples
    ) => AddSeries(name, Heading(name, "counter", help), labels, samples);

    /// <summary>A gauge whose series <see cref="Lines"/> has made.</summary>
    public void Gauge(string name, string help, IEnumerable<byte[]> lines)
    {
        var isFirst = true;
        foreach (var some in lines.Where(some => some.Length > 0))
        {
            Write(isFirst ? Heading(name, "gauge", help) : "");
            _text.Write(some);
            isFirst = false;
            EndPieceIfFull();
        }
    }

    /// <summary>Some series of a metric, for a caller that keeps them from page to page.</summary>
    public byte[] Lines(string name, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples)
    {
        _aside ??= new MetricPage();
        _aside.AddSeries(name, heading: "", labels, samples);
        byte[] lines = [.. _aside._pieces.SelectMany(piece => piece), .. _aside._text.WrittenSpan];
        _aside._pieces.Clear();
        _aside._text.ResetWrittenCount();
        return lines;
    }

    /// <summary>The text, in pieces to be sent one after the other.</summary>
    public IReadOnlyList<byte[]> Finish() => [.. _pieces, _text.WrittenSpan.ToArray()];

    private static string Heading(string name, string type, string help) =>
        $"# HELP {Prefix}{name} {help}\n# TYPE {Prefix}{name} {type}\n";

    private static string Escaped(string text) =>
        TextSanitizer
            .Sanitize(text)
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);

    private void AddSeries(
        string name,
        string heading,
        string[] labels,
        IEnumerable<(string[] Labels, double? Value)> samples
    )
    {
        // Names that differ only in what cannot be printed come out the same, and Prometheus takes a series once.
        HashSet<string>? odd = null;
        foreach (var (values, value) in samples)
        {
            if (
                value is not { } number
                || !double.IsFinite(number)
                || (Array.Exists(values, IsOdd) && !(odd ??= []).Add(string.Join('\n', values.Select(Escaped))))
            )
            {
                continue;
            }

            Write(heading, Prefix, name);
            for (var i = 0; i < labels.Length; i++)
            {
                Write(i == 0 ? "{" : ",", labels[i], "=\"", Escaped(values[i]), i + 1 == labels.Length ? "\"}" : "\"");
            }

            Utf8.TryWrite(_text.GetSpan(NumberBytes), CultureInfo.InvariantCulture, $" {number:g}\n", out var written);
            _text.Advance(written);
            heading = "";
            EndPieceIfFull();
        }

        static bool IsOdd(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~');
    }

    private void EndPieceIfFull()
    {
        if (_text.WrittenCount > PieceBytes)
        {
            _pieces.Add(_text.WrittenSpan.ToArray());
            _text.ResetWrittenCount();
        }
    }

    private void Write(params ReadOnlySpan<string> parts)
    {
        foreach (var part in parts)
        {
            _text.Advance(Encoding.UTF8.GetBytes(part, _text.GetSpan(3 * part.Length)));
        }
    }
}
