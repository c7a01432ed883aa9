using Netfloor.History.Postgres;

namespace Netfloor.History.Tests.Postgres;

/// <summary>Tests the parsing of connection strings and URLs. No connection is opened.</summary>
public class PostgresAddressTests
{
    [Theory]
    [InlineData("Host=db;Database=nf;Username=u;Password=${P}", "db:5432/nf")]
    [InlineData("server = db ; port=6432; user id=u; password='${P}'", "db:6432/u")]
    [InlineData("postgres://u:${P}@db:6432/nf?sslmode=verify-full", "db:6432/nf")]
    [InlineData("postgresql://u:a%3BHost%3Devil%40@[::1]/nf", "::1:5432/nf")]
    public void A_password_cannot_change_other_settings_and_is_never_shown(string text, string shown)
    {
        const string Password = "a;Host=evil@";
        var address = PostgresAddress.ParseOrNull(text, value => value.Replace("${P}", Password));
        Assert.Equal(Password, address.CreateBuilder().Password);
        Assert.Equal($"PostgreSQL at {shown}", address.ToString());
    }

    [Theory]
    [InlineData("")]
    [InlineData("secret")]
    [InlineData("Database=nf")]
    [InlineData("Host=db;Pasword=x")]
    [InlineData("Host=db;Port=many")]
    [InlineData("postgres://db:99999999999/nf")]
    public void An_invalid_connection_string_is_refused(string text) =>
        Assert.Null(PostgresAddress.ParseOrNull(text, value => value));
}
