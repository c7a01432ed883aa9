using Netfloor.History.Postgres;
using Npgsql;

namespace Netfloor.Testing;

/// <summary>A PostgreSQL of a test's own, in a temporary folder and on a loopback port. It starts when it is first asked for a database.</summary>
public sealed class PostgresServer : IDisposable
{
    public const string Password = "pa;ss 'word";
    private const string Installed = "/usr/lib/postgresql";

    private readonly ScratchFolder _scratch = new();
    private readonly int _port = FreePort.Find();
    private ChildProcess _server;
    private int _databases;

    /// <summary>A crash of the server's processes loses nothing either way.</summary>
    public bool SyncsDisk { get; init; }

    public int ProcessId => _server.Id;

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> NewDatabaseAsync(string options = "")
    {
        if (_databases++ == 0)
        {
            var password = _scratch.Write("password", Password);
            var initdb = Program(
                "initdb",
                "-D",
                _scratch.PathOf("data"),
                "-U",
                "netfloor",
                "-A",
                "scram-sha-256",
                "--pwfile",
                password,
                "-E",
                "UTF8",
                "--locale=C",
                "--no-sync"
            );
            if (Environment.IsPrivilegedProcess)
            {
                (await ChildProcess.RunAsync("chown", "-R", "postgres", _scratch.Folder)).AssertSucceeded();
            }

            (await ChildProcess.RunAsync(initdb)).AssertSucceeded();
            await StartAsync();
        }

        ExecuteScalar(ConnectionTo("postgres"), $"CREATE DATABASE db{_databases} {options}");
        return ConnectionTo($"db{_databases}");
    }

    public async Task StartAsync()
    {
        _server = new ChildProcess(
            Program(
                "postgres",
                "-D",
                _scratch.PathOf("data"),
                "-h",
                "127.0.0.1",
                "-p",
                $"{_port}",
                "-k",
                "",
                "-c",
                $"fsync={SyncsDisk}"
            )
        );
        await Eventually.Passes(() => ExecuteScalar(ConnectionTo("postgres"), "SELECT 1"));
    }

    /// <param name="isCrash">Whether it quits without a checkpoint, and must recover at its next start.</param>
    public async Task StopAsync(bool isCrash = false)
    {
        await _server.SignalAsync(isCrash ? "QUIT" : "INT");
        await _server.WaitForExitAsync();
        _server = null;
    }

    /// <summary>The first value that a statement gives.</summary>
    public static object ExecuteScalar(string connection, string sql)
    {
        using var open = new NpgsqlConnection(connection + ";Pooling=false;GSS Encryption Mode=Disable");
        open.Open();
        using var command = new NpgsqlCommand(sql, open);
        return command.ExecuteScalar();
    }

    internal static PostgresAddress ParseAddress(string connection) =>
        PostgresAddress.ParseOrNull(connection, text => text);

    public void Dispose()
    {
        if (_server is not null)
        {
            StopAsync(isCrash: true).GetAwaiter().GetResult();
        }

        _scratch.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private static string[] Program(string name, params string[] arguments)
    {
        var path = Directory.Exists(Installed)
            ? Directory.GetDirectories(Installed).Select(version => $"{version}/bin/{name}").Where(File.Exists).Max()
            : null;
        Prerequisites.Require(path is not null, "Debian's postgresql");
        string[] asUser = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
            : [];
        return [.. asUser, path, .. arguments];
    }

    private string ConnectionTo(string database) =>
        $"Host=127.0.0.1;Port={_port};Database={database};Username=netfloor;Password=\"{Password}\"";
}
