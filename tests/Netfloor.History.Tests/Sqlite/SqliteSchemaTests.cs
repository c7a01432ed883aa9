using Microsoft.Data.Sqlite;
using Netfloor.History.Sqlite;

namespace Netfloor.History.Tests.Sqlite;

/// <summary>Tests that migrations of a SQLite file are atomic, and that unusable files are refused.</summary>
public sealed class SqliteSchemaTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string DatabasePath => _scratch.PathOf(SqliteHistoryStore.FileName);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_later_step_runs_once_and_keeps_the_data()
    {
        using var database = CreateCurrentDatabase();
        string[] steps = [.. SqliteSchema.Steps, "ALTER TABLE device ADD COLUMN site TEXT DEFAULT 'here'"];
        SqliteSchema.Migrate(database, steps);
        SqliteSchema.Migrate(database, steps);
        Assert.Equal(["r1 here"], database.Query("SELECT name || ' ' || site FROM device", row => row.GetString(0)));
    }

    [Fact]
    public void A_step_that_fails_leaves_the_database_as_it_was()
    {
        using (var database = CreateCurrentDatabase())
        {
            Assert.Throws<SqliteException>(() =>
                SqliteSchema.Migrate(database, [.. SqliteSchema.Steps, "DELETE FROM device", "not SQL"])
            );
        }

        using var store = SqliteHistoryStore.Open(_scratch.Folder, asService: true);
        Assert.Single(store.ReadTopology().DeviceNames);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 999", "newer netfloor")]
    [InlineData("PRAGMA application_id = 7", "not a netfloor database")]
    public void A_database_that_is_not_for_this_version_is_refused_unchanged(string sql, string expectedMessage)
    {
        using (var database = CreateCurrentDatabase())
        {
            database.ExecuteScript(sql);
        }

        var before = File.ReadAllBytes(DatabasePath);
        var refusal = Assert.Throws<HistoryException>(() => SqliteHistoryStore.Open(_scratch.Folder, asService: true));
        Assert.Contains(expectedMessage, refusal.Message);
        Assert.Equal(before, File.ReadAllBytes(DatabasePath));
    }

    /// <summary>Creates a database of the current format with one device, and opens it.</summary>
    private SqliteDatabase CreateCurrentDatabase()
    {
        using (var store = SqliteHistoryStore.Open(_scratch.Folder, asService: false))
        {
            store.Apply([new DeviceNamed("192.0.2.1:161/lab", "r1")]);
        }

        return new SqliteDatabase(DatabasePath, TimeSpan.Zero);
    }
}
