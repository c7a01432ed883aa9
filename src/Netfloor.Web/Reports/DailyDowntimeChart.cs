using System.Xml.Linq;
using static Netfloor.Web.Reports.HtmlBuilder;

namespace Netfloor.Web.Reports;

/// <summary>
/// Draws the SLA report's chart as inline SVG. Each day has a bar for its downtime, above a strip whose colour says
/// whether the day was up, had downtime, or was not fully observed.
/// </summary>
internal static class DailyDowntimeChart
{
    // These positions and sizes are in SVG units, with y growing downwards.
    private const double Width = 760;
    private const double PlotLeft = 56;
    private const double PlotTop = 14;
    private const double PlotBottom = 110;
    private const double EmptyPlotBottom = PlotTop + 6;
    private const double AxisLabelRight = PlotLeft - 6;
    private const double MaxBarWidth = 28;
    private const double MinBarHeight = 2;
    private const double StripHeight = 9;

    // These distances are measured down from the bottom of the plot.
    private const double StripOffset = 5;
    private const double DateLabelOffset = 29;
    private const double FooterHeight = 34;

    private const double BarShareOfColumn = 0.8;
    private const int MaxDateLabels = 11;
    private const double MinObservedShareOfUpDay = 0.99;

    public static XElement Render(SlaReport report, IReadOnlyList<SlaDay> days)
    {
        var maxDownSeconds = days.Max(day => day.DownSeconds);
        var hasDowntime = maxDownSeconds > 0;
        var plot = new Plot(
            ColumnWidth: (Width - PlotLeft) / days.Count,
            Bottom: hasDowntime ? PlotBottom : EmptyPlotBottom,
            maxDownSeconds
        );
        var chart = CreateShape(
            "svg",
            ("class", "chart"),
            ("viewBox", $"0 0 {Width} {plot.Bottom + FooterHeight}"),
            ("role", "img"),
            ("aria-label", "Downtime by day")
        );
        if (hasDowntime)
        {
            chart.Add(DrawAxis(maxDownSeconds));
        }

        var daysPerLabel = (days.Count + MaxDateLabels - 1) / MaxDateLabels;
        foreach (var (index, day) in days.Index())
        {
            var centerX = PlotLeft + (plot.ColumnWidth * (index + 0.5));
            var date = report.FormatLocalTime(day.Start)[.."yyyy-MM-dd".Length];
            chart.Add(DrawDay(plot, centerX, day, date, GetDayClass(day, report.GeneratedAt)));
            if (index % daysPerLabel == 0)
            {
                var monthAndDay = date["yyyy-".Length..];
                chart.Add(DrawLabel(centerX, plot.Bottom + DateLabelOffset, anchor: "middle", monthAndDay));
            }
        }

        return CreateElement("figure", chart, CreateLegend());
    }

    private static XElement[] DrawAxis(double maxDownSeconds) =>
        [
            DrawGridLine(PlotTop),
            DrawGridLine(PlotBottom),
            DrawLabel(AxisLabelRight, PlotTop + 4, anchor: "end", DisplayFormat.Duration(maxDownSeconds)),
            DrawLabel(AxisLabelRight, PlotBottom + 2, anchor: "end", "0"),
        ];

    private static XElement DrawDay(Plot plot, double centerX, SlaDay day, string date, string dayClass)
    {
        var tooltip =
            $"{date}: {DisplayFormat.Duration(day.DownSeconds)} down, "
            + $"{DisplayFormat.Duration(day.ObservedSeconds)} observed";
        var group = CreateElement("g", CreateClass(dayClass), CreateElement("title", tooltip));
        var width = Math.Min(MaxBarWidth, BarShareOfColumn * plot.ColumnWidth);
        var left = centerX - (width / 2);
        if (day.DownSeconds > 0)
        {
            var height = Math.Max(MinBarHeight, (PlotBottom - PlotTop) * day.DownSeconds / plot.MaxDownSeconds);
            group.Add(DrawRectangle(left, PlotBottom - height, width, height));
        }

        group.Add(DrawRectangle(left, plot.Bottom + StripOffset, width, StripHeight));
        return group;
    }

    /// <summary>Returns the CSS class for a day in the future, with downtime, up, or not fully observed.</summary>
    private static string GetDayClass(SlaDay day, DateTimeOffset now)
    {
        var end = day.End < now ? day.End : now;
        var elapsedSeconds = (end - day.Start).TotalSeconds;
        if (elapsedSeconds <= 0)
        {
            return "ahead";
        }

        if (day.DownSeconds > 0)
        {
            return "down";
        }

        return day.ObservedSeconds >= MinObservedShareOfUpDay * elapsedSeconds ? "up" : "unseen";
    }

    private static XElement CreateLegend() =>
        CreateElement(
            "figcaption",
            CreateClass("soft"),
            CreateLegendEntry("up", "Up all day"),
            CreateLegendEntry("down", "Had downtime"),
            CreateLegendEntry("unseen", "Not fully observed")
        );

    private static XElement CreateLegendEntry(string dayClass, string text) =>
        CreateElement("span", CreateElement("i", CreateClass(dayClass)), text);

    private static XElement DrawGridLine(double y) =>
        CreateShape("line", ("x1", PlotLeft), ("x2", Width), ("y1", y), ("y2", y));

    private static XElement DrawRectangle(double x, double y, double width, double height) =>
        CreateShape("rect", ("x", x), ("y", y), ("width", width), ("height", height));

    private static XElement DrawLabel(double x, double y, string anchor, string text)
    {
        var label = CreateShape("text", ("x", x), ("y", y), ("text-anchor", anchor));
        label.Add(text);
        return label;
    }

    /// <summary>Creates an SVG element whose numeric attributes are rounded to one decimal.</summary>
    private static XElement CreateShape(string name, params (string Name, object Value)[] attributes) =>
        CreateElement(
            name,
            attributes.Select(attribute => new XAttribute(
                attribute.Name,
                attribute.Value is double number ? Math.Round(number, 1) : attribute.Value
            ))
        );

    /// <summary>The scale of the area that holds the bars. The area collapses if no day had downtime.</summary>
    private sealed record Plot(double ColumnWidth, double Bottom, double MaxDownSeconds);
}
