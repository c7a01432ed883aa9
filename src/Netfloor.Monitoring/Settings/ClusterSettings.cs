using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Netfloor.History.Postgres;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// The <c>storage</c> and <c>cluster</c> sections of the config. Any instance that keeps its history in PostgreSQL is a
/// member of a cluster, even if it is the only one.
/// </summary>
/// <param name="Database">The PostgreSQL database that the instances share.</param>
/// <param name="Instance">The name of this instance. It defaults to the host name.</param>
/// <param name="PollerGroups">The groups of devices that this instance may poll, in ordinal order.</param>
/// <param name="ConfigDigests">A hash of each top-level section that all instances should agree on, by its key.</param>
internal sealed partial record ClusterSettings(
    PostgresAddress Database,
    string Instance,
    IReadOnlyList<string> PollerGroups,
    IReadOnlyDictionary<string, string> ConfigDigests
)
{
    public const string DefaultGroup = "default";

    /// <summary>The advice that is given with an invalid name of a poller group.</summary>
    public const string GroupNameRule =
        "Write up to 64 letters, digits, dots, dashes and underscores, with a letter or a digit first";

    private const int DigestBytes = 8;

    // These sections decide the network model and its bounds.
    private static readonly string[] ModelKeys =
    [
        "discovery",
        "analysis",
        "network",
        "pairs",
        "history",
        "maintenance",
    ];

    // All instances should agree on these sections.
    private static readonly string[] SharedKeys = ["schedule", .. ModelKeys];

    /// <summary>Reads the settings, or returns null if the config has no valid PostgreSQL connection.</summary>
    public static ClusterSettings? Read(MappingReader root)
    {
        var (isDatabaseConfigured, database) = root.ReadSection("storage", ReadStorageSection);
        var (instance, pollerGroups) = root.ReadSection("cluster", ReadClusterSection);
        if (!isDatabaseConfigured && root.ReadRaw("cluster") is DocMap)
        {
            root.AddError(
                "cluster",
                "instances form a cluster through PostgreSQL, and none is set",
                "Add 'storage: {postgres: CONNECTION}', or remove 'cluster'"
            );
        }

        if (database is null)
        {
            return null;
        }

        var digests = SharedKeys.ToDictionary(key => key, key => ComputeDigest(ToCanonicalText(root.ReadRaw(key))));
        return new ClusterSettings(database, instance ?? Dns.GetHostName(), pollerGroups, digests);
    }

    /// <summary>Lists the sections that decide the model and differ from those of another instance.</summary>
    public List<string> FindDifferingModelKeys(IReadOnlyDictionary<string, string> otherDigests) =>
        [.. ModelKeys.Where(key => ConfigDigests[key] != otherDigests.GetValueOrDefault(key))];

    public static bool IsValidGroupName(string name) => GroupNamePattern().IsMatch(name);

    /// <summary>Returns a shortened SHA-256 hash of a text, in hexadecimal.</summary>
    public static string ComputeDigest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))[..DigestBytes]);

    private static (bool IsConfigured, PostgresAddress? Database) ReadStorageSection(MappingReader storage)
    {
        var hasConnectionKey = storage.ContainsKey("postgres");
        var hasFileKey = storage.ContainsKey("postgres_file");
        var isConfigured = hasConnectionKey || hasFileKey;
        var isInline = storage.HasValue("postgres");
        var errorCountBefore = storage.Problems.ErrorCount;
        var database = ReadDatabase(storage, isInline);
        if (isConfigured && database is null && storage.Problems.ErrorCount == errorCountBefore)
        {
            storage.AddError(
                isInline ? "postgres" : "postgres_file",
                "'postgres' is not a connection string",
                "Write it as \"Host=db;Database=netfloor;Username=netfloor;Password=${PGPASSWORD}\", "
                    + "or as a postgres:// URL"
            );
        }

        return (isConfigured, database);
    }

    private static PostgresAddress? ReadDatabase(MappingReader storage, bool isInline)
    {
        // Even a command that contacts no device needs this secret.
        var connection = storage.ReadSecret("postgres", isAlwaysNeeded: true, expandsWithin: false);
        if (connection is null)
        {
            return null;
        }

        // Variables are expanded in each value after parsing, so that a password may contain separators. Text that came
        // from a file or from a variable is not expanded.
        var isAsWritten = isInline && storage.ReadText("postgres") == connection;
        return PostgresAddress.ParseOrNull(connection, value =>
            isAsWritten ? storage.ExpandVariables("postgres", value)! : value
        );
    }

    private static (string? Instance, List<string> PollerGroups) ReadClusterSection(MappingReader cluster)
    {
        var instance = cluster.ExpandVariables("instance", cluster.ReadName("instance"));
        return (instance, ReadPollerGroups(cluster));
    }

    private static List<string> ReadPollerGroups(MappingReader cluster)
    {
        const string Key = "poller_groups";
        if (!cluster.ContainsKey(Key))
        {
            return [DefaultGroup];
        }

        var groups = cluster.ReadNames(Key).Select(name => cluster.ExpandVariables(Key, name)!).ToList();
        foreach (var name in groups.Where(name => !IsValidGroupName(name)))
        {
            cluster.AddError(Key, $"{Spelling.Quote(name)} cannot name a poller group", GroupNameRule);
        }

        return [.. groups.Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>Writes a value as text that does not depend on its layout, comments or order of keys.</summary>
    private static string ToCanonicalText(DocValue? value)
    {
        switch (value)
        {
            case DocMap map:
                var entries = map.Entries.Select(entry => $"{entry.Key}\0{ToCanonicalText(entry.Value)}\0");
                return "{" + string.Concat(entries.Order(StringComparer.Ordinal)) + "}";
            case DocList list:
                return "[" + string.Join('\0', list.Items.Select(ToCanonicalText)) + "]";
            default:
                return (value as DocScalar)?.Text ?? "";
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex GroupNamePattern();
}
