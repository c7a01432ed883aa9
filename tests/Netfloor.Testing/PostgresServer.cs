using Netfloor.History.Postgres;
using Npgsql;

namespace Netfloor.Testing;

/// <summary>
/// A real PostgreSQL server that belongs to a test, with its data in a temporary folder and its port on loopback. It
/// starts when the first database is requested.
/// </summary>
public sealed class PostgresServer : IDisposable
{
    /// <summary>The password, which has characters that need quoting in a connection string.</summary>
    public const string Password = "pa;ss 'word";

    private const string InstallationRoot = "/usr/lib/postgresql";

    private readonly ScratchFolder _scratch = new();
    private readonly int _port = FreePort.Find();
    private ChildProcess _process;
    private int _databaseCount;

    /// <summary>Whether fsync is on. Either way, a crash of the server's processes alone loses no data.</summary>
    public bool SyncsDisk { get; init; }

    public int ProcessId => _process.Id;

    private string DataFolder => _scratch.PathOf("data");

    /// <summary>Runs a statement on a connection of its own, and returns the first value of the result.</summary>
    public static object ExecuteScalar(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString + ";Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    /// <summary>Creates an empty database, and returns its connection string.</summary>
    /// <param name="options">SQL to append to CREATE DATABASE.</param>
    public async Task<string> NewDatabaseAsync(string options = "")
    {
        _databaseCount++;
        if (_databaseCount == 1)
        {
            await InitializeDataFolderAsync();
            await StartAsync();
        }

        var name = $"db{_databaseCount}";
        ExecuteScalar(GetConnectionString("postgres"), $"CREATE DATABASE {name} {options}");
        return GetConnectionString(name);
    }

    /// <summary>Starts the server, or starts it again, and waits until it answers queries.</summary>
    public async Task StartAsync()
    {
        string[] listenOnLoopbackOnly = ["-h", "127.0.0.1", "-p", $"{_port}", "-k", ""];
        _process = new ChildProcess(
            CreateCommand("postgres", ["-D", DataFolder, .. listenOnLoopbackOnly, "-c", $"fsync={SyncsDisk}"])
        );
        await Eventually.Passes(() => ExecuteScalar(GetConnectionString("postgres"), "SELECT 1"));
    }

    /// <param name="isCrash">Whether the server quits without a checkpoint, and must recover at its next start.</param>
    public async Task StopAsync(bool isCrash = false)
    {
        await _process.SignalAsync(isCrash ? "QUIT" : "INT");
        await _process.WaitForExitAsync();
        _process = null;
    }

    public void Dispose()
    {
        if (_process is not null)
        {
            StopAsync(isCrash: true).GetAwaiter().GetResult();
        }

        _scratch.Dispose();
    }

    internal static PostgresAddress ParseAddress(string connectionString) =>
        PostgresAddress.ParseOrNull(connectionString, text => text);

    /// <summary>Returns the command for one of PostgreSQL's programs. Skips the test if none is installed.</summary>
    private static string[] CreateCommand(string program, string[] arguments)
    {
        var versionFolders = Directory.Exists(InstallationRoot) ? Directory.GetDirectories(InstallationRoot) : [];
        var path = versionFolders.Select(folder => $"{folder}/bin/{program}").Where(File.Exists).Max();
        Prerequisites.Require(path is not null, "Debian's postgresql");

        // PostgreSQL refuses to run as root.
        string[] dropPrivileges = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
            : [];
        return [.. dropPrivileges, path, .. arguments];
    }

    private async Task InitializeDataFolderAsync()
    {
        var passwordFile = _scratch.Write("password", Password);
        string[] authentication = ["-U", "netfloor", "-A", "scram-sha-256", "--pwfile", passwordFile];
        var initdb = CreateCommand(
            "initdb",
            ["-D", DataFolder, .. authentication, "-E", "UTF8", "--locale=C", "--no-sync"]
        );
        if (Environment.IsPrivilegedProcess)
        {
            (await ChildProcess.RunAsync("chown", "-R", "postgres", _scratch.Folder)).AssertSucceeded();
        }

        (await ChildProcess.RunAsync(initdb)).AssertSucceeded();
    }

    private string GetConnectionString(string database) =>
        $"Host=127.0.0.1;Port={_port};Database={database};Username=netfloor;Password=\"{Password}\"";
}
