using System.Text.Json.Nodes;
using Netfloor.Web.Tests.Page;

namespace Netfloor.Web.Tests.Api;

/// <summary>Tests what a running service shows and exports of a network whose routing leaves paths out.</summary>
public class RoutedApiTests
{
    // Each router is an AS of its own, so c is no second path from a to b until it is vouched for.
    private const string ThreeAses =
        "{links: [{match: '*', availability: 99.9%}], nodes: [{match: '*', availability: 99.99%}, "
        + "{name: a, asn: 1, address: 192.0.2.1}, {name: b, asn: 2}, {name: c, asn: 3}], "
        + "routing: [[accepts_own_as, a]]}";

    [Fact]
    public async Task A_left_out_path_is_in_the_pair_and_the_warnings_and_exports_have_the_same_bounds()
    {
        await using var harness = new ServiceHarness();
        harness.Config["network"] = ThreeAses;
        harness.Config["analysis"] = "{shared_causes: declared}";
        await harness.StartHealthyAsync();

        var pair = await Eventually.Passes(async () =>
        {
            var answer = (await harness.GetApiAsync("pairs"))["pairs"][0];
            AssertClose(0.001, answer["design"]["unavailability"]["max"].Number());
            return answer;
        });

        Assert.Contains("give c 'transit: true'", (string)Assert.Single(pair["left_out_paths"].Items())["remedy"]);
        var warnings = (await harness.GetApiAsync("status"))["warnings"].Items().Select(text => (string)text);
        Assert.Contains(warnings, text =>
            text.StartsWith("For pair 'p', the path a > c > b", StringComparison.Ordinal)
        );
        var node = (await harness.GetApiAsync("topology"))["nodes"][0];
        Assert.Equal((1, "192.0.2.1"), ((int)node["asn"], (string)node["own_address"]));

        var networkFile = await harness.GetApiAsync("network");
        var modelFile = (await harness.GetApiAsync("model"))["network"];
        foreach (var export in new[] { networkFile, modelFile })
        {
            Assert.Contains(export["routing"].Items(), fact => (string)fact[0] == "accepts_own_as");
            var file = harness.Scratch.Write("export.json", export.ToJsonString());
            AssertSameBounds(pair["design"], (await CommandRun.NetfloorJsonAsync("analyze", file))["pairs"][0]);
        }

        var rebuilt = await CommandRun.NetfloorJsonAsync("analyze", harness.Service.Url, "--fail", ServiceHarness.AB);
        Assert.Equal(0, rebuilt["pairs"][0]["lower_bound"].Number());
    }

    [Fact]
    public async Task The_page_shows_a_left_out_path_and_an_AS_number_and_names_stay_text()
    {
        const string DeviceName = "<img src=x onerror=window.owned=1>";
        await using var harness = new ServiceHarness();
        harness.Network.Connect("a", DeviceName);
        harness.Network.Connect("b", DeviceName);
        harness.Config["network"] =
            "{nodes: [{name: a, asn: 1}, {name: b, asn: 2}, {name: c, asn: 3, transit: true}, "
            + $"{{name: '{DeviceName}', asn: 64512, area: [1, level-2]}}]}}";
        await harness.StartHealthyAsync(links: 5);
        await using var browser = await BrowserPage.OpenAsync(harness.Service.Url, bypassSecurityPolicy: true);

        await Eventually.Passes(() => browser.Page.ClickAsync(".pair[data-key='p']"));
        await browser.WaitForTextAsync("#details .left-out", $"a > {DeviceName} > b: {DeviceName} has not been seen");

        await browser.Page.FocusAsync(".pair");
        await browser.Page.Keyboard.PressAsync("Tab");
        await browser.Page.Keyboard.TypeAsync("img");
        await browser.Page.Keyboard.PressAsync("Enter");
        await browser.WaitForMatchAsync("#details", @"AS\s+64512[\s\S]*OSPF area 1, IS-IS level 2");
        Assert.Equal("undefined", await browser.EvaluateAsync("typeof window.owned"));
        Assert.Empty(browser.Problems);
    }

    private static void AssertSameBounds(JsonNode expected, JsonNode actual)
    {
        AssertClose(expected["unavailability"]["min"].Number(), actual["unavailability"]["min"].Number());
        AssertClose(expected["unavailability"]["max"].Number(), actual["unavailability"]["max"].Number());
    }
}
