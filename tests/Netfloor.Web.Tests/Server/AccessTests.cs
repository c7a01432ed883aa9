using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Netfloor.Web.Tests.Server;

public class AccessTests
{
    [Fact]
    public async Task Every_route_but_the_health_checks_needs_credentials()
    {
        await using var rig = new ServiceHarness();
        rig.Scratch.Write("token", "t0ken\n");
        rig.Config["web"] =
            $"{{bearer_token_file: token, basic_auth: {{username: noc, password: 'p:w'}}, basic_auth_users: {{ops: '{BCrypt.Net.BCrypt.HashPassword("sesame", 4)}'}}}}";
        await rig.StartAsync();
        static string Basic(string both) => "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(both));
        foreach (
            var route in new[]
            {
                "/",
                "/metrics",
                "/page/app.js",
                "/api/v1/pairs",
                "/api/v1/openapi.json",
                "/-/reload",
                "/-/healthy/x",
            }
        )
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(rig, route));
        }

        Assert.Equal(HttpStatusCode.OK, await StatusAsync(rig, "/-/healthy"));
        foreach (
            var (header, isKnown) in new[]
            {
                ("Bearer t0ken", true),
                (Basic("noc:p:w"), true),
                (Basic("ops:sesame"), true),
                (Basic("anyone:t0ken"), true),
                ("Bearer t0ke", false),
                ("Bearer", false),
                (Basic("ops:wrong"), false),
                (Basic("other:sesame"), false),
                (Basic("noc:"), false),
                ("Basic ???", false),
            }
        )
        {
            Assert.Equal(
                isKnown ? HttpStatusCode.OK : HttpStatusCode.Unauthorized,
                await StatusAsync(rig, "/metrics", ("Authorization", header))
            );
        }
    }

    [Fact]
    public async Task On_loopback_another_host_name_is_refused_until_it_is_allowed()
    {
        await using var rig = new ServiceHarness();
        rig.Config["web"] = "{allowed_hosts: [noc.example.net]}";
        await rig.StartAsync();
        Assert.Equal(
            HttpStatusCode.MisdirectedRequest,
            await StatusAsync(rig, "/metrics", ("Host", "other.example.net"))
        );
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(rig, "/metrics", ("Host", "noc.example.net")));
    }

    [Fact]
    public async Task TLS_is_served_and_a_reload_renews_the_certificate()
    {
        await using var rig = new ServiceHarness();
        string Issue(string name)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var (request, names) = (
                new CertificateRequest("CN=" + name, key, HashAlgorithmName.SHA256),
                new SubjectAlternativeNameBuilder()
            );
            names.AddIpAddress(IPAddress.Loopback);
            request.CertificateExtensions.Add(names.Build());
            rig.Scratch.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
            return rig.Scratch.Write(
                name,
                File.ReadAllText(
                    rig.Scratch.Write(
                        "cert.pem",
                        request
                            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
                            .ExportCertificatePem()
                    )
                )
            );
        }

        var (old, token) = (Issue("old"), rig.Scratch.Write("token", "t0ken"));
        rig.Config["web"] = "{tls: {cert_file: cert.pem, key_file: key.pem}, bearer_token: t0ken}";
        await rig.StartAsync();
        Task<CommandRun> Analyze(string trusted) =>
            CommandRun.NetfloorAsync("analyze", rig.Service.Url, "--ca-file", trusted, "--token-file", token);
        Assert.StartsWith("https://", rig.Service.Url);
        await Eventually.Passes(async () => (await Analyze(old)).AssertSucceeded());

        var renewed = Issue("renewed");
        Assert.Null(await rig.Service.Reloader.ReloadAsync());
        (await Analyze(renewed)).AssertSucceeded();
        Assert.Contains("certificate", (await Analyze(old)).Error);
    }

    [Theory]
    [InlineData("bearer_token: ''", "'bearer_token' is missing or empty")]
    [InlineData("bearer_token: ", "'bearer_token' is missing or empty")]
    [InlineData("basic_auth_users: {ops: sesame}", "not a bcrypt hash")]
    [InlineData("tls: {cert_file: none.pem, key_file: none.pem}", "the certificate cannot be used")]
    public async Task A_lock_that_would_not_close_is_an_error(string web, string cause)
    {
        await using var rig = new ServiceHarness();
        rig.Config["web"] = $"{{{web}}}";
        var run = await CommandRun.NetfloorAsync("check-config", "-c", rig.WriteConfig());
        run.AssertRefused(cause);
        Assert.DoesNotContain("sesame", run.Error);
    }

    private static async Task<HttpStatusCode> StatusAsync(
        ServiceHarness rig,
        string route,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, rig.Service.Url + route);
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        using var response = await MetricsScrape.Http.SendAsync(request);
        return response.StatusCode;
    }
}
