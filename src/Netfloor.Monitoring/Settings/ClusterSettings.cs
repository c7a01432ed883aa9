using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Netfloor.History.Postgres;

namespace Netfloor.Monitoring.Settings;

/// <summary>The config of an instance that keeps its history in PostgreSQL, and so is in a cluster, if only of one.</summary>
/// <param name="Database">Where that is.</param>
/// <param name="Instance">Its name.</param>
/// <param name="PollerGroups">The poller groups that it serves, in order.</param>
/// <param name="ConfigDigests">By key, of the parts of the config that all instances should agree on.</param>
internal sealed partial record ClusterSettings(
    PostgresAddress Database,
    string Instance,
    IReadOnlyList<string> PollerGroups,
    IReadOnlyDictionary<string, string> ConfigDigests
)
{
    public const string DefaultGroup = "default";
    public const string GroupNameRule =
        "Write up to 64 letters, digits, dots, dashes and underscores, with a letter or a digit first";

    private static readonly string[] ModelKeys =
    [
        "discovery",
        "analysis",
        "network",
        "pairs",
        "history",
        "maintenance",
    ];
    private static readonly string[] SharedKeys = ["schedule", .. ModelKeys];

    /// <summary>Null for a history in SQLite.</summary>
    public static ClusterSettings? Read(MappingReader root)
    {
        var (isGiven, database) = root.ReadSection("storage", storage =>
            (storage.ContainsKey("postgres") | storage.ContainsKey("postgres_file"), ReadDatabase(storage))
        );
        var (instance, groups) = root.ReadSection("cluster", cluster =>
            (cluster.ExpandVariables("instance", cluster.ReadName("instance")), ReadGroups(cluster))
        );
        if (!isGiven && root.ReadRaw("cluster") is DocMap)
        {
            root.AddError(
                "cluster",
                "instances form a cluster through PostgreSQL, and none is set",
                "Add 'storage: {postgres: CONNECTION}', or remove 'cluster'"
            );
        }

        return database is null
            ? null
            : new(
                database,
                instance ?? Dns.GetHostName(),
                groups,
                SharedKeys.ToDictionary(key => key, key => ComputeDigest(Canonical(root.ReadRaw(key))))
            );
    }

    /// <summary>The keys for which a model made here would differ from one made under these digests.</summary>
    public List<string> FindDifferingModelKeys(IReadOnlyDictionary<string, string> digests) =>
        [.. ModelKeys.Where(key => ConfigDigests[key] != digests.GetValueOrDefault(key))];

    public static bool IsValidGroupName(string name) => GroupName().IsMatch(name);

    public static string ComputeDigest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))[..8]);

    // Even a command that contacts no device needs this secret.
    private static PostgresAddress? ReadDatabase(MappingReader storage)
    {
        var (errors, isWritten) = (storage.Problems.ErrorCount, storage.HasValue("postgres"));
        var text = storage.ReadSecret("postgres", isAlwaysNeeded: true, expandsWithin: false);
        var address = text is null
            ? null
            : PostgresAddress.ParseOrNull(text, value =>
                isWritten && storage.ReadText("postgres") == text ? storage.ExpandVariables("postgres", value)! : value
            );
        if (
            address is null
            && storage.Problems.ErrorCount == errors
            && (storage.ContainsKey("postgres") || storage.ContainsKey("postgres_file"))
        )
        {
            storage.AddError(
                isWritten ? "postgres" : "postgres_file",
                "'postgres' is not a connection string",
                "Write it as \"Host=db;Database=netfloor;Username=netfloor;Password=${PGPASSWORD}\", or as a postgres:// URL"
            );
        }

        return address;
    }

    private static List<string> ReadGroups(MappingReader cluster)
    {
        var groups = cluster.ContainsKey("poller_groups")
            ? cluster
                .ReadNames("poller_groups")
                .Select(name => cluster.ExpandVariables("poller_groups", name)!)
                .ToList()
            : [DefaultGroup];
        foreach (var name in groups.Where(name => !IsValidGroupName(name)))
        {
            cluster.AddError("poller_groups", $"{Spelling.Quote(name)} cannot name a poller group", GroupNameRule);
        }

        return [.. groups.Distinct().Order(StringComparer.Ordinal)];
    }

    // Layout, comments and the order of keys make no difference.
    private static string Canonical(DocValue? value) =>
        value switch
        {
            DocMap map =>
                $"{{{string.Concat(map.Entries.Select(entry => $"{entry.Key}\0{Canonical(entry.Value)}\0").Order(StringComparer.Ordinal))}}}",
            DocList list => $"[{string.Join('\0', list.Items.Select(Canonical))}]",
            _ => (value as DocScalar)?.Text ?? "",
        };

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex GroupName();
}
