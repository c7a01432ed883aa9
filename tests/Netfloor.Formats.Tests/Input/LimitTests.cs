using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.Input;

public sealed class LimitTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("n.csv", "from,to\n", "n{0},n{1}\n", "")]
    [InlineData("n.yaml", "links:\n", "- {{from: n{0}, to: n{1}}}\n", "")]
    [InlineData("n.json", "{\"links\": [", "{{\"from\": {0}, \"to\": {1}}},", "]}")]
    public async Task Too_many_links_are_refused(string name, string head, string row, string tail)
    {
        var rows = string.Concat(Enumerable.Range(0, 100_010).Select(i => string.Format(row, i, i + 1)));
        (await CommandRun.NetfloorAsync("convert", _scratch.Write(name, head + rows + tail))).AssertRefused(
            "limit of 100,000"
        );
    }

    [Fact]
    public async Task So_is_a_file_with_no_end()
    {
        Prerequisites.RequireLinux();
        (
            await CommandRun.NetfloorAsync("convert", _scratch.Write("n.csv", "from,to\na,b"), "--outages", "/dev/zero")
        ).AssertRefused("limit of 128 MiB");
    }

    [Fact]
    public async Task And_a_small_workbook_that_unpacks_to_far_more() =>
        (
            await CommandRun.NetfloorAsync(
                "convert",
                _scratch.Write(
                    "n.xlsx",
                    XlsxBuilder.Build(
                        [
                            [
                                ["from", "to"],
                            ],
                        ],
                        new string(' ', 70 << 20)
                    )
                )
            )
        ).AssertRefused("once it is unpacked");

    [Fact]
    public async Task And_a_server_that_never_stops_sending()
    {
        await using var server = await MockWebServer.StartAsync(app =>
            app.MapGet("/{**any}", async (HttpResponse response, CancellationToken gone) =>
            {
                for (var block = new byte[1 << 20]; ; )
                {
                    await response.Body.WriteAsync(block, gone);
                }
            })
        );
        (await CommandRun.NetfloorAsync("analyze", server.Urls.First())).AssertRefused("limit of 64 MiB");
    }
}
