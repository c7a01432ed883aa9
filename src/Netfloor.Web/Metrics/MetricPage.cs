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

    public void Gauge(string name, string help, double? value) => Gauge(name, help, [], [(Array.Empty<string>(), value)]);

    public void Gauge(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples) =>
        Add(name, "gauge", help, labels, samples);

    public void Counter(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples) =>
        Add(name, "counter", help, labels, samples);

    /// <summary>The text, in pieces to be sent one after the other.</summary>
    public IReadOnlyList<byte[]> Finish() => [.. _pieces, _text.WrittenSpan.ToArray()];

    private static string Escaped(string text) =>
        Printable.Text(text).Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);

    private void Add(string name, string type, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples)
    {
        // Names that differ only in what cannot be printed come out the same, and Prometheus takes a series once.
        var (isFirst, odd) = (true, new HashSet<string>());
        foreach (var (values, value) in samples)
        {
            if (value is not { } number || !double.IsFinite(number) || (Array.Exists(values, IsOdd) && !odd.Add(string.Join('\n', values.Select(Escaped)))))
            {
                continue;
            }

            Write(isFirst ? $"# HELP {Prefix}{name} {help}\n# TYPE {Prefix}{name} {type}\n" : "", Prefix, name);
            for (var i = 0; i < labels.Length; i++)
            {
                Write(i == 0 ? "{" : ",", labels[i], "=\"", Escaped(values[i]), i + 1 == labels.Length ? "\"}" : "\"");
            }

            Utf8.TryWrite(_text.GetSpan(NumberBytes), CultureInfo.InvariantCulture, $" {number:g}\n", out var written);
            _text.Advance(written);
            isFirst = false;
            if (_text.WrittenCount > PieceBytes)
            {
                _pieces.Add(_text.WrittenSpan.ToArray());
                _text.ResetWrittenCount();
            }
        }

        static bool IsOdd(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~');
    }

    private void Write(params ReadOnlySpan<string> parts)
    {
        foreach (var part in parts)
        {
            _text.Advance(Encoding.UTF8.GetBytes(part, _text.GetSpan(3 * part.Length)));
        }
    }
}
