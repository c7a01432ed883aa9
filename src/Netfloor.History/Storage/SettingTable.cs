namespace Netfloor.History.Storage;

/// <summary>Reads and writes the database's table of named values.</summary>
internal static class SettingTable
{
    /// <summary>The time up to which polling has confirmed all open records.</summary>
    public const string Heartbeat = "heartbeat";

    /// <summary>The service's SNMP engine id, in hexadecimal.</summary>
    public const string EngineId = "engine_id";

    /// <summary>How many times the service's SNMP engine has started.</summary>
    public const string EngineBoots = "engine_boots";

    public static string? ReadSetting(this Database database, string name) =>
        database
            .Query("SELECT CAST(value AS TEXT) FROM setting WHERE name = $1", row => row.GetString(0), name)
            .FirstOrDefault();

    public static void WriteSetting(this Database database, string name, object value) =>
        database.ExecuteStatement(
            "INSERT INTO setting VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            name,
            value
        );
}
