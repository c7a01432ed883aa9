using System.CommandLine;
using System.Text;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>
/// Declares the argument that names a network, as a file or as the URL of a running service, and the options that
/// supply any availability figures that the network lacks. Loads that network.
/// </summary>
/// <param name="isOptional">Whether the command can run without a network.</param>
internal sealed class NetworkSourceOptions(bool isOptional = false)
{
    private const string NetworkRoute = "/api/v1/network";
    private const string ModelRoute = "/api/v1/model";

    // The user writes an availability, and the syntax turns it into an unavailability.
    private readonly Option<double?> _linkUnavailability = CommonOptions.CreateParsed(
        "--link-availability",
        "P",
        Syntax.Availability,
        "The availability of links that have no figure."
    );
    private readonly Option<double?> _cutRate = CommonOptions.CreateParsed(
        "--cut-rate",
        "X",
        Syntax.Amount,
        "Cuts a year on each km, for links that have a length and no figure."
    );
    private readonly Option<TimeSpan?> _repairTime = CommonOptions.CreateParsed(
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
    private readonly Option<Encoding?> _encoding = CommonOptions.CreateEncoding();
    private readonly OutageOptions _outages = new();
    private readonly RemoteOptions _remote = new();

    public Argument<string?> FileArgument { get; } =
        new("FILE")
        {
            Description =
                "A network: YAML, JSON, GraphML, GML, SNDlib, containerlab, a link list in CSV or Excel, "
                + "or a NetBox export; or the URL of a running netfloor.",
            Arity = isOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };

    public Option[] All =>
        [_linkUnavailability, _cutRate, _repairTime, .. _outages.All, _columns, _encoding, _live, .. _remote.All];

    public double? GetLinkUnavailability(ParseResult parseResult) => parseResult.GetValue(_linkUnavailability);

    public Encoding? GetEncoding(ParseResult parseResult) => parseResult.GetValue(_encoding);

    public bool IsLive(ParseResult parseResult) => parseResult.GetValue(_live);

    /// <summary>
    /// Gives each link that lacks an unavailability or a repair time the one that the options supply.
    /// </summary>
    public NetworkSpec FillMissingFigures(ParseResult parseResult, NetworkSpec spec)
    {
        var repairTime = parseResult.GetValue(_repairTime);
        var cableCuts = new CableCutModel(
            parseResult.GetValue(_cutRate) ?? spec.CableCuts.PerKmYear,
            repairTime ?? spec.CableCuts.RepairTime
        );
        var links = spec
            .Links.Select(cableCuts.Apply)
            .Select(link =>
                link with
                {
                    Unavailability = link.Unavailability ?? GetLinkUnavailability(parseResult),
                    RepairTime = link.RepairTime ?? repairTime,
                }
            );
        return spec with { CableCuts = cableCuts, Links = [.. links] };
    }

    /// <summary>Fetches a service's model with its history and results, and rebuilds the same model here.</summary>
    /// <returns>
    /// Null if the argument is not the plain URL of a service that exports its model, or if --outages asks for other
    /// figures than the service's own. The caller then uses <see cref="Read"/>.
    /// </returns>
    public LoadedNetwork? ReadServiceModel(ParseResult parseResult, Terminal terminal)
    {
        var source = parseResult.GetValue(FileArgument) ?? "";
        if (!RemoteServer.IsUrl(source) || _outages.HasOutageFile(parseResult))
        {
            return null;
        }

        using var server = _remote.Open(parseResult, source, RemoteOptions.NetfloorTokenVariable);
        if (server.Query.Length > 0 || PointsToNetworkRoute(server))
        {
            return null;
        }

        var snapshot = server.FetchJson<ModelSnapshot>(ModelRoute, isOptional: true);
        if (snapshot?.Network is null)
        {
            return null;
        }

        var problems = new ProblemCollector(server.BaseUrl);
        var spec = snapshot.RestorePredecessors(NetworkFile.Read(snapshot.Network.ToJsonString(), problems));
        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();
        var history = snapshot.ToHistory();
        return new LoadedNetwork(server.BaseUrl, history.BuildModel(spec), history, UnmatchedRows: [])
        {
            Snapshot = snapshot,
        };
    }

    /// <summary>
    /// Reads a network file from disk or from a service, and completes its figures from the options or from a file
    /// of outages.
    /// </summary>
    public LoadedNetwork Read(
        ParseResult parseResult,
        Terminal terminal,
        TimeProvider time,
        double? defaultNodeUnavailability = null
    )
    {
        var (text, problems) = ReadNetworkText(parseResult);
        var hasOutageFile = _outages.HasOutageFile(parseResult);
        var spec = FillMissingFigures(parseResult, NetworkFile.Read(text, problems, ReadColumnHeadings(parseResult)));
        if (defaultNodeUnavailability is not null)
        {
            var nodes = spec.WithAllNodes()
                .Nodes.Select(node => node with { Unavailability = node.Unavailability ?? defaultNodeUnavailability });
            spec = spec with { Nodes = [.. nodes] };
        }

        if (!hasOutageFile)
        {
            spec = NetworkFile.RequireFigures(spec, problems);
        }

        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();

        var network = spec.ToNetwork();
        if (!hasOutageFile)
        {
            return new LoadedNetwork(
                problems.Source,
                NetworkModel.Create(spec, network: network),
                History: null,
                UnmatchedRows: []
            );
        }

        var (history, unmatched) = _outages.Read(
            parseResult,
            network,
            GetEncoding(parseResult),
            terminal,
            time.GetUtcNow()
        );
        return new LoadedNetwork(problems.Source, history.BuildModel(spec, network), history, unmatched);
    }

    private static bool PointsToNetworkRoute(RemoteServer server) =>
        server.BaseUrl.EndsWith(NetworkRoute, StringComparison.Ordinal);

    private string[] ReadColumnHeadings(ParseResult parseResult)
    {
        var headings = parseResult.GetValue(_columns)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        if (headings.Length is not (0 or 2 or 4) || headings.Distinct().Count() != headings.Length)
        {
            throw new InputException(
                _columns.Name,
                "it takes two different headings, or four",
                "Write it as --columns 'Hut,Next hut'"
            );
        }

        return headings;
    }

    private (string Text, ProblemCollector Problems) ReadNetworkText(ParseResult parseResult)
    {
        var source = parseResult.GetValue(FileArgument) ?? "";
        if (RemoteServer.IsUrl(source))
        {
            using var server = _remote.Open(parseResult, source, RemoteOptions.NetfloorTokenVariable);
            var route = PointsToNetworkRoute(server) ? "" : NetworkRoute;
            var query = IsLive(parseResult) ? "?view=live" : "";
            return (server.Fetch(route + query), new ProblemCollector(server.BaseUrl));
        }

        if (IsLive(parseResult))
        {
            throw new InputException(_live.Name, "a file has no live view", "Give a URL, or use --fail");
        }

        var problems = new ProblemCollector(source);
        return (NetworkFormats.ReadText(problems, GetEncoding(parseResult), ReadColumnHeadings(parseResult)), problems);
    }
}
