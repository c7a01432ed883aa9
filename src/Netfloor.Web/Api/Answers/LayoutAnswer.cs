using System.ComponentModel;

namespace Netfloor.Web.Api.Answers;

/// <summary>The JSON body of <c>GET /api/v1/layout</c>: where to draw the network, in pixels from top left.</summary>
internal sealed record LayoutAnswer(
    double Width,
    double Height,
    IReadOnlyList<PlaceAnswer> Nodes,
    IReadOnlyList<CurveAnswer> Links
);

/// <summary>The position of a node on the map.</summary>
internal sealed record PlaceAnswer(string Name, double X, double Y);

/// <summary>The line of a link on the map. X and Y give the middle of the line, where a label can go.</summary>
internal sealed record CurveAnswer(
    string Name,
    [property: Description("Its middle.")] double X,
    double Y,
    [property: Description("SVG path data.")] string Path
);
