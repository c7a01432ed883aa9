using System.Xml.Linq;
using static Netfloor.Web.Reports.HtmlBuilder;

namespace Netfloor.Web.Reports;

/// <summary>A bar of downtime for each day, above a strip that says whether it was observed.</summary>
internal static class DailyDowntimeChart
{
    private const double Width = 760;
    private const double Left = 56;
    private const double Top = 14;
    private const double Base = 110;
    private const int MostLabels = 11;

    public static XElement Render(SlaReport report, IReadOnlyList<SlaDay> days)
    {
        var (step, worst) = ((Width - Left) / days.Count, days.Max(day => day.DownSeconds));
        var (bar, every) = (Math.Min(28, 0.8 * step), (days.Count + MostLabels - 1) / MostLabels);
        var floor = worst > 0 ? Base : Top + 6;
        var chart = Shape(
            "svg",
            "chart",
            ("viewBox", $"0 0 {Width} {floor + 34}"),
            ("role", "img"),
            ("aria-label", "Downtime by day")
        );
        if (worst > 0)
        {
            chart.Add(
                Line(Top),
                Line(Base),
                Label(Left - 6, Top + 4, "end", DisplayFormat.Duration(worst)),
                Label(Left - 6, Base + 2, "end", "0")
            );
        }

        foreach (var (i, day) in days.Index())
        {
            var (x, date) = (Left + (step * (i + 0.5)), report.FormatLocalTime(day.Start)[..10]);
            var elapsed = ((day.End < report.GeneratedAt ? day.End : report.GeneratedAt) - day.Start).TotalSeconds;
            var state =
                elapsed <= 0 ? "ahead"
                : day.DownSeconds > 0 ? "down"
                : day.ObservedSeconds >= 0.99 * elapsed ? "up"
                : "unseen";
            var height = day.DownSeconds > 0 ? Math.Max(2, (Base - Top) * day.DownSeconds / worst) : 0;
            chart.Add(
                Tag(
                    "g",
                    state,
                    Tag(
                        "title",
                        null,
                        $"{date}: {DisplayFormat.Duration(day.DownSeconds)} down, {DisplayFormat.Duration(day.ObservedSeconds)} observed"
                    ),
                    height > 0
                        ? Shape(
                            "rect",
                            null,
                            ("x", x - (bar / 2)),
                            ("y", Base - height),
                            ("width", bar),
                            ("height", height)
                        )
                        : null,
                    Shape("rect", null, ("x", x - (bar / 2)), ("y", floor + 5), ("width", bar), ("height", 9))
                ),
                i % every == 0 ? Label(x, floor + 29, "middle", date[5..]) : null
            );
        }

        XElement Key(string state, string text) => Tag("span", null, Tag("i", state), text);
        return Tag(
            "figure",
            null,
            chart,
            Tag(
                "figcaption",
                "soft",
                Key("up", "Up all day"),
                Key("down", "Had downtime"),
                Key("unseen", "Not fully observed")
            )
        );
    }

    private static XElement Line(double y) => Shape("line", null, ("x1", Left), ("x2", Width), ("y1", y), ("y2", y));

    private static XElement Label(double x, double y, string anchor, string text)
    {
        var label = Shape("text", null, ("x", x), ("y", y), ("text-anchor", anchor));
        label.Add(text);
        return label;
    }

    private static XElement Shape(string name, string? style, params (string Name, object Value)[] attributes) =>
        Tag(
            name,
            style,
            attributes.Select(next => new XAttribute(
                next.Name,
                next.Value is double number ? Math.Round(number, 1) : next.Value
            ))
        );
}
