using System.CommandLine;
using System.Text;
using Netfloor.Formats.Importing;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>A network as a command has read it.</summary>
/// <param name="Name">Its path, or its URL without credentials.</param>
/// <param name="Model">With a figure for every component.</param>
/// <param name="History">Null without outages.</param>
/// <param name="UnmatchedRows">Rows of the outages that were left out.</param>
internal sealed record LoadedNetwork(
    string Name,
    NetworkModel Model,
    NetworkHistory? History,
    IReadOnlyList<UnmatchedSubject> UnmatchedRows
)
{
    /// <summary>Null unless it is a service's own model.</summary>
    public ModelSnapshot? Snapshot { get; init; }
}

/// <summary>The argument that names a network, and the options that supply the figures that it lacks.</summary>
internal sealed class NetworkSourceOptions(bool isOptional = false)
{
    private const string Route = "/api/v1/network";

    private readonly Option<double?> _linkDown = CommonOptions.Parsed(
        "--link-availability",
        "P",
        Syntax.Availability,
        "The availability of links that have no figure."
    );
    private readonly Option<double?> _cutRate = CommonOptions.Parsed(
        "--cut-rate",
        "X",
        Syntax.Amount,
        "Cuts a year on each km, for links that have a length and no figure."
    );
    private readonly Option<TimeSpan?> _repair = CommonOptions.Parsed(
        "--repair-time",
        "DURATION",
        Syntax.Duration,
        "The time to repair a cut, or any link that has no mttr."
    );
    private readonly Option<bool> _live = new("--live")
    {
        Description = "For a URL: take out whatever is down or unknown now.",
    };
    private readonly Option<string> _columns = new("--columns")
    {
        Description = "For a link list: the headings of the two ends, and if it has them of their ports.",
        HelpName = "A,B[,PORT_A,PORT_B]",
    };
    private readonly Option<Encoding?> _encoding = CommonOptions.Encoding();
    private readonly OutageOptions _outages = new();
    private readonly RemoteOptions _remote = new();

    public Argument<string?> FileArgument { get; } =
        new("FILE")
        {
            Description =
                "A network: YAML, JSON, GraphML, GML, SNDlib, containerlab, a link list in CSV or Excel, or a NetBox export; or the URL of a running netfloor.",
            Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };

    public Option[] All => [_linkDown, _cutRate, _repair, .. _outages.All, _columns, _encoding, _live, .. _remote.All];

    public double? GetLinkUnavailability(ParseResult given) => given.GetValue(_linkDown);

    public Encoding? GetEncoding(ParseResult given) => given.GetValue(_encoding);

    /// <summary>Gives links the figures that the options supply.</summary>
    public NetworkSpec FillMissingFigures(ParseResult given, NetworkSpec spec)
    {
        var cuts = new CableCutModel(
            given.GetValue(_cutRate) ?? spec.CableCuts.PerKmYear,
            given.GetValue(_repair) ?? spec.CableCuts.RepairTime
        );
        var links = spec
            .Links.Select(cuts.Apply)
            .Select(link =>
                link with
                {
                    Unavailability = link.Unavailability ?? GetLinkUnavailability(given),
                    RepairTime = link.RepairTime ?? given.GetValue(_repair),
                }
            );
        return spec with { CableCuts = cuts, Links = [.. links] };
    }

    public bool IsLive(ParseResult given) => given.GetValue(_live);

    /// <summary>The service's own model, if a service is named and no option asks for other figures than its own.</summary>
    public LoadedNetwork? ReadServiceModel(ParseResult given, Terminal terminal)
    {
        var source = given.GetValue(FileArgument) ?? "";
        if (!RemoteServer.IsUrl(source) || _outages.AreGiven(given))
        {
            return null;
        }

        using var server = _remote.Open(given, source, RemoteOptions.NetfloorTokenVariable);
        if (
            server.Query.Length > 0
            || server.BaseUrl.EndsWith(Route, StringComparison.Ordinal)
            || server.FetchJson<ModelSnapshot>("/api/v1/model", isOptional: true) is not { Network: not null } snapshot
        )
        {
            return null;
        }

        var problems = new ProblemCollector(server.BaseUrl);
        var spec = snapshot.RestorePredecessors(NetworkFile.Read(snapshot.Network.ToJsonString(), problems));
        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();
        var past = snapshot.ToHistory();
        return new LoadedNetwork(server.BaseUrl, past.BuildModel(spec), past, []) { Snapshot = snapshot };
    }

    public LoadedNetwork Read(ParseResult given, Terminal terminal, TimeProvider time, double? nodeDown = null)
    {
        var (text, problems) = Fetch(given);
        var hasOutages = _outages.AreGiven(given);
        var spec = FillMissingFigures(given, NetworkFile.Read(text, problems, Columns(given)));
        spec = nodeDown is null
            ? spec
            : spec with
            {
                Nodes =
                [
                    .. spec.WithAllNodes()
                        .Nodes.Select(node => node with { Unavailability = node.Unavailability ?? nodeDown }),
                ],
            };
        spec = hasOutages ? spec : NetworkFile.RequireFigures(spec, problems);
        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();

        var network = spec.ToNetwork();
        var (past, unmatched) = hasOutages
            ? _outages.Read(given, network, GetEncoding(given), terminal, time.GetUtcNow())
            : ((NetworkHistory?)null, []);
        var model = past?.BuildModel(spec, network) ?? NetworkModel.Create(spec, network: network);
        return new LoadedNetwork(problems.Source, model, past, unmatched);
    }

    private string[] Columns(ParseResult given) =>
        (given.GetValue(_columns)?.Split(',', StringSplitOptions.TrimEntries) ?? []) is { Length: 0 or 2 or 4 } names
        && names.Distinct().Count() == names.Length
            ? names
            : throw new InputException(
                _columns.Name,
                "it takes two different headings, or four",
                "Write it as --columns 'Hut,Next hut'"
            );

    private (string Text, ProblemCollector Problems) Fetch(ParseResult given)
    {
        var source = given.GetValue(FileArgument) ?? "";
        if (!RemoteServer.IsUrl(source))
        {
            var problems = given.GetValue(_live)
                ? throw new InputException(_live.Name, "a file has no live view", "Give a URL, or use --fail")
                : new ProblemCollector(source);
            return (NetworkFormats.ReadText(problems, GetEncoding(given), Columns(given)), problems);
        }

        using var server = _remote.Open(given, source, RemoteOptions.NetfloorTokenVariable);
        var query = given.GetValue(_live) ? "?view=live" : "";
        return (
            server.Fetch((server.BaseUrl.EndsWith(Route, StringComparison.Ordinal) ? "" : Route) + query),
            new ProblemCollector(server.BaseUrl)
        );
    }
}
