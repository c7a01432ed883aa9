using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.Input;

/// <summary>Tests that oversized or endless input is refused with a message that names the limit.</summary>
public sealed class LimitTests : IDisposable
{
    private const int Mebibyte = 1 << 20;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("n.csv", "from,to\n", "n{0},n{1}\n", "")]
    [InlineData("n.yaml", "links:\n", "- {{from: n{0}, to: n{1}}}\n", "")]
    [InlineData("n.json", "{\"links\": [", "{{\"from\": {0}, \"to\": {1}}},", "]}")]
    public async Task Too_many_links_are_refused(string fileName, string prefix, string linkFormat, string suffix)
    {
        var links = Enumerable.Range(0, 100_010).Select(node => string.Format(linkFormat, node, node + 1));
        var file = _scratch.Write(fileName, prefix + string.Concat(links) + suffix);

        var run = await CommandRun.NetfloorAsync("convert", file);

        run.AssertRefused("limit of 100,000");
    }

    [Fact]
    public async Task A_file_with_no_end_is_refused()
    {
        Prerequisites.RequireLinux();
        var network = _scratch.Write("n.csv", "from,to\na,b");

        var run = await CommandRun.NetfloorAsync("convert", network, "--outages", "/dev/zero");

        run.AssertRefused("limit of 128 MiB");
    }

    [Fact]
    public async Task A_small_workbook_that_unpacks_to_far_more_is_refused()
    {
        object[] header = ["from", "to"];
        object[][] sheet = [header];
        var padding = new string(' ', 70 * Mebibyte);
        var file = _scratch.Write("n.xlsx", XlsxBuilder.Build([sheet], padding));

        var run = await CommandRun.NetfloorAsync("convert", file);

        run.AssertRefused("once it is unpacked");
    }

    [Fact]
    public async Task A_response_that_never_ends_is_refused()
    {
        await using var server = await MockWebServer.StartAsync(app => app.MapGet("/{**any}", SendForeverAsync));

        var run = await CommandRun.NetfloorAsync("analyze", server.Urls.First());

        run.AssertRefused("limit of 64 MiB");
    }

    private static async Task SendForeverAsync(HttpResponse response, CancellationToken requestAborted)
    {
        var block = new byte[Mebibyte];
        while (true)
        {
            await response.Body.WriteAsync(block, requestAborted);
        }
    }
}
