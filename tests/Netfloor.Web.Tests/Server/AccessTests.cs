using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Netfloor.Web.Tests.Server;

/// <summary>Tests who may use a running service: credentials, host names, cross-site requests and TLS.</summary>
public class AccessTests
{
    [Fact]
    public async Task Every_route_but_the_health_checks_needs_credentials()
    {
        await using var harness = new ServiceHarness();
        var hash = BCrypt.Net.BCrypt.HashPassword("sesame", workFactor: 4);
        harness.Scratch.Write("token", "t0ken\n");
        harness.Config["web"] =
            "{bearer_token_file: token, basic_auth: {username: noc, password: 'p:w'}, "
            + $"basic_auth_users: {{ops: '{hash}'}}}}";
        await harness.StartAsync();

        string[] protectedRoutes =
        [
            "/",
            "/metrics",
            "/page/app.js",
            "/api/v1/pairs",
            "/api/v1/openapi.json",
            "/-/reload",
            "/-/healthy/x",
        ];
        foreach (var route in protectedRoutes)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await GetStatusAsync(harness, route));
        }

        Assert.Equal(HttpStatusCode.OK, await GetStatusAsync(harness, "/-/healthy"));

        string[] validHeaders =
        [
            "Bearer t0ken",
            EncodeBasic("noc:p:w"),
            EncodeBasic("ops:sesame"),
            EncodeBasic("anyone:t0ken"),
        ];
        foreach (var header in validHeaders)
        {
            Assert.Equal(HttpStatusCode.OK, await GetStatusAsync(harness, "/metrics", ("Authorization", header)));
        }

        string[] invalidHeaders =
        [
            "Bearer t0ke",
            "Bearer",
            EncodeBasic("ops:wrong"),
            EncodeBasic("other:sesame"),
            EncodeBasic("noc:"),
            "Basic ???",
        ];
        foreach (var header in invalidHeaders)
        {
            var status = await GetStatusAsync(harness, "/metrics", ("Authorization", header));
            Assert.Equal(HttpStatusCode.Unauthorized, status);
        }
    }

    [Fact]
    public async Task On_loopback_another_host_name_is_refused_until_it_is_allowed()
    {
        await using var harness = new ServiceHarness();
        harness.Config["web"] = "{allowed_hosts: [noc.example.net]}";
        await harness.StartAsync();

        Assert.Equal(
            HttpStatusCode.MisdirectedRequest,
            await GetStatusAsync(harness, "/metrics", ("Host", "other.example.net"))
        );
        Assert.Equal(HttpStatusCode.OK, await GetStatusAsync(harness, "/metrics", ("Host", "noc.example.net")));
    }

    [Theory]
    [InlineData("cross-site", HttpStatusCode.Forbidden)]
    [InlineData("same-site", HttpStatusCode.Forbidden)]
    [InlineData("same-origin", HttpStatusCode.OK)]
    public async Task Only_a_page_of_the_service_itself_may_post(string fetchSite, HttpStatusCode expected)
    {
        await using var harness = new ServiceHarness();
        harness.Config["web"] = "{enable_reload: true}";
        await harness.StartAsync();
        using var request = new HttpRequestMessage(HttpMethod.Post, harness.Service.Url + "/-/reload");
        request.Headers.Add("Sec-Fetch-Site", fetchSite);

        using var response = await MetricsScrape.Http.SendAsync(request);

        Assert.Equal(expected, response.StatusCode);
    }

    [Fact]
    public async Task TLS_is_served_and_a_reload_renews_the_certificate()
    {
        await using var harness = new ServiceHarness();
        var oldCertificate = IssueCertificate(harness.Scratch, "old");
        var tokenFile = harness.Scratch.Write("token", "t0ken");
        harness.Config["web"] = "{tls: {cert_file: cert.pem, key_file: key.pem}, bearer_token: t0ken}";
        await harness.StartAsync();
        Assert.StartsWith("https://", harness.Service.Url);
        await Eventually.Passes(async () => (await AnalyzeTrustingAsync(oldCertificate)).AssertSucceeded());

        var renewedCertificate = IssueCertificate(harness.Scratch, "renewed");
        Assert.Null(await harness.Service.Reloader.ReloadAsync());
        (await AnalyzeTrustingAsync(renewedCertificate)).AssertSucceeded();
        Assert.Contains("certificate", (await AnalyzeTrustingAsync(oldCertificate)).Error);

        Task<CommandRun> AnalyzeTrustingAsync(string certificateFile) =>
            CommandRun.NetfloorAsync(
                "analyze",
                harness.Service.Url,
                "--ca-file",
                certificateFile,
                "--token-file",
                tokenFile
            );
    }

    [Theory]
    [InlineData("bearer_token: ''", "'bearer_token' is missing or empty")]
    [InlineData("bearer_token: ", "'bearer_token' is missing or empty")]
    [InlineData("basic_auth_users: {ops: sesame}", "not a bcrypt hash")]
    [InlineData("tls: {cert_file: none.pem, key_file: none.pem}", "the certificate cannot be used")]
    public async Task An_unusable_security_setting_is_a_config_error(string webSetting, string expectedError)
    {
        await using var harness = new ServiceHarness();
        harness.Config["web"] = $"{{{webSetting}}}";

        var run = await CommandRun.NetfloorAsync("check-config", "-c", harness.WriteConfig());

        run.AssertRefused(expectedError);
        Assert.DoesNotContain("sesame", run.Error);
    }

    private static string EncodeBasic(string userAndPassword) =>
        "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(userAndPassword));

    /// <summary>
    /// Writes a new self-signed certificate to cert.pem and its key to key.pem. Returns the path of a copy of the
    /// certificate, which the next call does not overwrite.
    /// </summary>
    private static string IssueCertificate(ScratchFolder folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var alternativeNames = new SubjectAlternativeNameBuilder();
        alternativeNames.AddIpAddress(IPAddress.Loopback);
        var request = new CertificateRequest("CN=" + name, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(alternativeNames.Build());
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));

        folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
        folder.Write("cert.pem", certificate.ExportCertificatePem());
        return folder.Write(name, certificate.ExportCertificatePem());
    }

    private static async Task<HttpStatusCode> GetStatusAsync(
        ServiceHarness harness,
        string route,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, harness.Service.Url + route);
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await MetricsScrape.Http.SendAsync(request);
        return response.StatusCode;
    }
}
