using Microsoft.Data.Sqlite;
using Netfloor.History.Sqlite;

namespace Netfloor.History.Tests.Sqlite;

public sealed class SchemaTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string File => _scratch.PathOf(SqliteHistoryStore.FileName);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_later_step_runs_once_and_keeps_the_data()
    {
        using var database = Released();
        string[] steps = [.. SqliteSchema.Steps, "ALTER TABLE device ADD COLUMN site TEXT DEFAULT 'here'"];
        SqliteSchema.Migrate(database, steps);
        SqliteSchema.Migrate(database, steps);
        Assert.Equal(["r1 here"], database.Query("SELECT name || ' ' || site FROM device", row => row.GetString(0)));
    }

    [Fact]
    public void A_step_that_fails_leaves_the_database_as_it_was()
    {
        using (var database = Released())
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
    public void A_database_that_is_not_for_this_version_is_refused_unchanged(string change, string cause)
    {
        using (var database = Released())
        {
            database.ExecuteScript(change);
        }

        var before = System.IO.File.ReadAllBytes(File);
        Assert.Contains(
            cause,
            Assert.Throws<HistoryException>(() => SqliteHistoryStore.Open(_scratch.Folder, asService: true)).Message
        );
        Assert.Equal(before, System.IO.File.ReadAllBytes(File));
    }

    private SqliteDatabase Released()
    {
        using (var store = SqliteHistoryStore.Open(_scratch.Folder, asService: false))
        {
            store.Apply([new DeviceNamed("192.0.2.1:161/lab", "r1")]);
        }

        return new SqliteDatabase(File, TimeSpan.Zero);
    }
}
