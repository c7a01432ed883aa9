using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using PuppeteerSharp;

namespace Netfloor.Web.Tests.Page;

public sealed class PageTests : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _complaints = [];
    private IBrowser _browser;
    private IPage _page;

    public ValueTask DisposeAsync() => _browser?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Fact]
    public async Task In_the_demo_a_pair_shows_its_cuts_and_a_what_if_moves_its_bound()
    {
        Prerequisites.RequireTool("chromium");
        using var demo = new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", "127.0.0.1:0"]);
        await Eventually.Passes(() => Assert.Contains("All links are up", demo.Output));
        await OpenAsync(Regex.Match(demo.Output, @"http://127\.0\.0\.1:\d+").Value);
        const string Card = ".pair[data-key='madrid-berlin']";
        await Eventually.Passes(() => _page.ClickAsync(Card));
        await Eventually.Passes(async () => Assert.Contains("1", await TextAsync("#map .mark.rank")));
        Assert.Contains("Meets target", await TextAsync(Card));

        await _page.ClickAsync("#map .reach-zone[data-id^='link:madrid'][data-id*='paris']");
        await Eventually.Passes(async () =>
            Assert.Matches(@"madrid-berlin\s+3\.\d → 2\.\d[\s\S]*synthetic", await TextAsync("#details"))
        );
        await _page.ClickAsync("#suppose");
        await Eventually.Passes(async () =>
            Assert.Matches(@"Redundancy lost\s+2\.\d nines what-if", await TextAsync(Card))
        );

        // Untouched, the page follows the demo's story.
        await Eventually.Passes(async () => Assert.Contains("Redundancy lost", (await TextAsync("#summary .bad"))));
        Assert.Empty(_complaints);
        await demo.SignalAsync("TERM");
        await Eventually.Passes(async () => Assert.Contains("cannot be reached", await TextAsync("#alarm")));
    }

    [Fact]
    public async Task A_device_named_with_a_script_tag_stays_text_and_is_reached_by_keyboard()
    {
        const string Name = "<script>window.owned=1</script><img src=x onerror=window.owned=1>";
        await using var rig = new ServiceHarness();
        rig.Network.Connect("a", Name, "\"><b id=owned>");
        rig.Config["web"] = "{bearer_token: t0ken}";
        await rig.StartAsync();

        // Without the content security policy, which would hide a slip.
        await OpenAsync(rig.Service.Url.Replace("//", "//noc:t0ken@"), bypassesPolicy: true);
        await Eventually.Passes(async () => Assert.Contains(Name, await TextAsync("#map .node")));
        await _page.FocusAsync(".pair");
        await _page.Keyboard.PressAsync("Tab");
        await _page.Keyboard.TypeAsync("script");
        await _page.Keyboard.PressAsync("Enter");
        await Eventually.Passes(async () => Assert.Equal(Name, await TextAsync("#details h2")));
        Assert.Equal("suppose", await _page.EvaluateExpressionAsync<string>("document.activeElement.id"));
        await _page.Keyboard.PressAsync("Enter");
        await Eventually.Passes(async () => Assert.Contains(Name, await TextAsync("#scenario")));
        Assert.Equal("undefined", await _page.EvaluateExpressionAsync<string>("typeof window.owned"));
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task The_first_day_a_cut_and_the_report_read_plainly_and_hostile_names_stay_text()
    {
        const string Device = "<img src=x onerror=window.owned=1>";
        const string Pair = "</title></style><script>window.owned=1</script>";
        await using var rig = new ServiceHarness();
        var spur = rig.Network.Connect("a", Device);
        rig.Config["pairs"] =
            $"[{{name: p, from: a, to: b, target: 99.9%}}, {{name: '{Pair}', from: b, to: '{Device}', target: 99.9%}}, {{name: secret-customer, from: a, to: c}}]";
        await rig.StartHealthyAsync(links: 4);
        await OpenAsync(rig.Service.Url + "/#pair=p", bypassesPolicy: true);
        await Eventually.Passes(async () =>
            Assert.Matches(@"Unproven[\s\S]*The estimate is[\s\S]*prove 99.9%", await TextAsync("#standing"))
        );
        Assert.Contains("No pair in trouble", await TextAsync("#summary"));

        await rig.SetCutAsync(rig.CableAB, true);
        await Eventually.Passes(async () =>
            Assert.Matches($@"Redundancy lost[\s\S]*{ServiceHarness.AB}", await TextAsync("#standing"))
        );
        await rig.SetCutAsync(spur, true);
        await Task.Delay(1000);
        await rig.SetCutAsync(spur, false);

        await _page.ClickAsync("#ask-report");
        await Eventually.Passes(async () =>
            Assert.Equal("p", await _page.EvaluateExpressionAsync<string>("document.forms.report.pair.value"))
        );
        await _page.SelectAsync("#report-pair", Pair);
        await _page.EvaluateExpressionAsync("window.open = url => { location = url; }");
        await _page.ClickAsync("#report button");
        await Eventually.Passes(async () => Assert.Contains(Pair, await TextAsync("h1")));
        await AssertReportAsync();

        var file = rig.Scratch.PathOf("report.html");
        (await CommandRun.NetfloorAsync("report", rig.Service.Url, "--pair", Pair, "--html", file)).AssertSucceeded();
        Assert.Empty(_complaints);
        await _page.SetContentAsync(File.ReadAllText(file));
        await AssertReportAsync();

        async Task AssertReportAsync()
        {
            Assert.Contains($"link {spur.Cable.Name}", await TextAsync("td"));
            Assert.DoesNotContain("secret-customer", await _page.GetContentAsync());
            Assert.Equal(
                "undefined 0",
                await _page.EvaluateExpressionAsync<string>(
                    "`${typeof window.owned} ${document.querySelectorAll('script, img, link').length}`"
                )
            );
            Assert.Empty(_complaints);
        }
    }

    private Task<string> TextAsync(string selector) =>
        _page.EvaluateFunctionAsync<string>(
            "selector => [...document.querySelectorAll(selector)].map(element => element.innerText ?? element.textContent).join(' ')",
            selector
        );

    private async Task OpenAsync(string url, bool bypassesPolicy = false)
    {
        _browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Prerequisites.RequireTool("chromium"),
                Timeout = 120_000,
                DefaultViewport = new ViewPortOptions { Width = 1440, Height = 900 },
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [],
                ],
            }
        );
        _page = await _browser.NewPageAsync();
        await _page.SetBypassCSPAsync(bypassesPolicy);
        _page.PageError += (_, error) => _complaints.Enqueue(error.Message);
        _page.Console += (_, log) => Complain(log.Message.Text.Contains("Content Security Policy"), log.Message.Text);
        _page.Request += (_, sent) =>
            Complain(
                !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal)
                    && new Uri(sent.Request.Url).Authority != new Uri(url).Authority,
                sent.Request.Url
            );
        await _page.GoToAsync(url);

        void Complain(bool isBad, string text)
        {
            if (isBad)
            {
                _complaints.Enqueue(text);
            }
        }
    }
}
