using System.Text.RegularExpressions;

namespace Netfloor.Web.Tests.Page;

/// <summary>Tests the web page and the HTML report in a real browser, against a running service.</summary>
public class PageTests
{
    [Fact]
    public async Task In_the_demo_a_pair_shows_its_cuts_and_a_what_if_moves_its_bound()
    {
        const string PairCard = ".pair[data-key='madrid-berlin']";
        Prerequisites.RequireTool("chromium");
        using var demo = new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", "127.0.0.1:0"]);
        await Eventually.Passes(() => Assert.Contains("All links are up", demo.Output));
        await using var browser = await BrowserPage.OpenAsync(
            Regex.Match(demo.Output, @"http://127\.0\.0\.1:\d+").Value
        );

        await Eventually.Passes(() => browser.Page.ClickAsync(PairCard));
        await browser.WaitForTextAsync("#map .mark.rank", "1");
        Assert.Contains("Meets target", await browser.GetTextAsync(PairCard));

        await browser.Page.ClickAsync("#map .hit-area[data-id^='link:madrid'][data-id*='paris']");
        await browser.WaitForMatchAsync("#details", @"madrid-berlin\s+3\.\d → 2\.\d[\s\S]*synthetic");
        await browser.Page.ClickAsync("#toggle-what-if");
        await browser.WaitForMatchAsync(PairCard, @"Redundancy lost\s+2\.\d nines what-if");

        // The demo cuts a cable by itself, and the page must show that without any input.
        await browser.WaitForTextAsync("#summary .bad", "Redundancy lost");
        Assert.Empty(browser.Problems);

        await demo.SignalAsync("TERM");
        await browser.WaitForTextAsync("#error-banner", "cannot be reached");
    }

    [Fact]
    public async Task A_device_named_with_a_script_tag_stays_text_and_is_reached_by_keyboard()
    {
        const string DeviceName = "<script>window.owned=1</script><img src=x onerror=window.owned=1>";
        await using var harness = new ServiceHarness();
        harness.Network.Connect("a", DeviceName, "\"><b id=owned>");
        harness.Config["web"] = "{bearer_token: t0ken}";
        await harness.StartAsync();
        var urlWithCredentials = harness.Service.Url.Replace("//", "//noc:t0ken@");
        await using var browser = await BrowserPage.OpenAsync(urlWithCredentials, bypassSecurityPolicy: true);
        await browser.WaitForTextAsync("#map .node", DeviceName);

        // The search box follows the list of pairs in the tab order.
        var keyboard = browser.Page.Keyboard;
        await browser.Page.FocusAsync(".pair");
        await keyboard.PressAsync("Tab");
        await keyboard.TypeAsync("script");
        await keyboard.PressAsync("Enter");
        await Eventually.Passes(async () => Assert.Equal(DeviceName, await browser.GetTextAsync("#details h2")));
        Assert.Equal("toggle-what-if", await browser.EvaluateAsync("document.activeElement.id"));

        await keyboard.PressAsync("Enter");
        await browser.WaitForTextAsync("#what-if-bar", DeviceName);
        Assert.Equal("undefined", await browser.EvaluateAsync("typeof window.owned"));
        Assert.Empty(browser.Problems);
    }

    [Fact]
    public async Task The_first_day_a_cut_and_the_report_read_plainly_and_hostile_names_stay_text()
    {
        const string DeviceName = "<img src=x onerror=window.owned=1>";
        const string PairName = "</title></style><script>window.owned=1</script>";
        await using var harness = new ServiceHarness();
        var onlyPortToDevice = harness.Network.Connect("a", DeviceName);
        var linkToDevice = onlyPortToDevice.Cable.Name;
        harness.Config["pairs"] =
            "[{name: p, from: a, to: b, target: 99.9%}, "
            + $"{{name: '{PairName}', from: b, to: '{DeviceName}', target: 99.9%}}, "
            + "{name: secret-customer, from: a, to: c}]";
        await harness.StartHealthyAsync(links: 4);
        var url = harness.Service.Url;
        await using var browser = await BrowserPage.OpenAsync(url + "/#pair=p", bypassSecurityPolicy: true);
        await browser.WaitForMatchAsync("#status-box", @"Unproven[\s\S]*The estimate is[\s\S]*prove 99.9%");
        Assert.Contains("No pair in trouble", await browser.GetTextAsync("#summary"));

        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await browser.WaitForMatchAsync("#status-box", $@"Redundancy lost[\s\S]*{ServiceHarness.AB}");
        await harness.SetCutAsync(onlyPortToDevice, isCut: true);
        await WaitForIncidentAsync(harness, PairName, linkToDevice);
        await harness.SetCutAsync(onlyPortToDevice, isCut: false);

        await browser.Page.ClickAsync("#open-report-form");
        await Eventually.Passes(async () =>
            Assert.Equal("p", await browser.EvaluateAsync("document.forms.report.pair.value"))
        );
        await browser.Page.SelectAsync("#report-pair", PairName);

        // The form opens the report in a new tab, and this keeps it in the tab under test.
        await browser.Page.EvaluateExpressionAsync("window.open = url => { location = url; }");
        await browser.Page.ClickAsync("#report button");
        await browser.WaitForTextAsync("h1", PairName);
        await AssertShowsSafeReportAsync(browser, linkToDevice);

        var file = harness.Scratch.PathOf("report.html");
        var run = await CommandRun.NetfloorAsync("report", url, "--pair", PairName, "--html", file);
        run.AssertSucceeded();
        Assert.Empty(browser.Problems);
        await browser.Page.SetContentAsync(File.ReadAllText(file));
        await AssertShowsSafeReportAsync(browser, linkToDevice);
    }

    /// <summary>Waits until a link has been down for long enough to be an incident in the pair's report.</summary>
    private static Task WaitForIncidentAsync(ServiceHarness harness, string pairName, string linkName) =>
        Eventually.Passes(async () =>
        {
            var report = await harness.GetApiAsync("report?pair=" + Uri.EscapeDataString(pairName));
            var causes = report["pairs"][0]["incidents"].Items().SelectMany(incident => incident["cause"].Items());
            Assert.Contains("link:" + linkName, causes.Select(cause => (string)cause));
        });

    /// <summary>Asserts that the report names the failed link, leaves out other pairs, and ran no script.</summary>
    private static async Task AssertShowsSafeReportAsync(BrowserPage browser, string linkName)
    {
        Assert.Contains($"link {linkName}", await browser.GetTextAsync("td"));
        Assert.DoesNotContain("secret-customer", await browser.Page.GetContentAsync());
        Assert.Equal("undefined", await browser.EvaluateAsync("typeof window.owned"));
        Assert.Equal("0", await browser.EvaluateAsync("String(document.querySelectorAll('script, img, link').length)"));
        Assert.Empty(browser.Problems);
    }
}
