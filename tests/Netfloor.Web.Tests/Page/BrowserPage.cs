using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Netfloor.Web.Tests.Page;

/// <summary>A page in a headless Chromium that can reach only the loopback address.</summary>
internal sealed class BrowserPage(IBrowser browser, IPage page) : IAsyncDisposable
{
    private const int LaunchTimeoutMilliseconds = 120_000;

    private readonly ConcurrentQueue<string> _problems = [];

    public IPage Page => page;

    /// <summary>Script errors, violations of the content security policy, and requests to other servers.</summary>
    public IReadOnlyCollection<string> Problems => _problems;

    /// <summary>Starts a browser and opens the URL in it.</summary>
    /// <param name="url">The address of the page.</param>
    /// <param name="bypassSecurityPolicy">
    /// Whether to turn off the content security policy, which would hide a failure to escape a name.
    /// </param>
    public static async Task<BrowserPage> OpenAsync(string url, bool bypassSecurityPolicy = false)
    {
        var browser = await Puppeteer.LaunchAsync(CreateLaunchOptions());
        try
        {
            var opened = new BrowserPage(browser, await browser.NewPageAsync());
            opened.RecordProblems(new Uri(url).Authority);
            await opened.Page.SetBypassCSPAsync(bypassSecurityPolicy);
            await opened.Page.GoToAsync(url);
            return opened;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>Returns the text of all elements that match the CSS selector, joined by spaces.</summary>
    public Task<string> GetTextAsync(string selector) =>
        page.EvaluateFunctionAsync<string>(
            """
            selector => [...document.querySelectorAll(selector)]
                .map(element => element.innerText ?? element.textContent)
                .join(' ')
            """,
            selector
        );

    public Task WaitForTextAsync(string selector, string expectedPart) =>
        Eventually.Passes(async () => Assert.Contains(expectedPart, await GetTextAsync(selector)));

    public Task WaitForMatchAsync(string selector, string expectedPattern) =>
        Eventually.Passes(async () => Assert.Matches(expectedPattern, await GetTextAsync(selector)));

    public Task<string> EvaluateAsync(string expression) => page.EvaluateExpressionAsync<string>(expression);

    public ValueTask DisposeAsync() => browser.DisposeAsync();

    private static LaunchOptions CreateLaunchOptions()
    {
        List<string> arguments =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-component-update",
            "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
        ];

        // Chromium refuses to start its sandbox as root.
        if (Environment.IsPrivilegedProcess)
        {
            arguments.Add("--no-sandbox");
        }

        return new LaunchOptions
        {
            ExecutablePath = Prerequisites.RequireTool("chromium"),
            Timeout = LaunchTimeoutMilliseconds,
            DefaultViewport = new ViewPortOptions { Width = 1440, Height = 900 },
            Args = [.. arguments],
        };
    }

    private void RecordProblems(string ownAuthority)
    {
        page.PageError += (_, error) => _problems.Enqueue(error.Message);
        page.Console += (_, entry) =>
        {
            if (entry.Message.Text.Contains("Content Security Policy"))
            {
                _problems.Enqueue(entry.Message.Text);
            }
        };
        page.Request += (_, sent) =>
        {
            var url = sent.Request.Url;
            if (!url.StartsWith("data:", StringComparison.Ordinal) && new Uri(url).Authority != ownAuthority)
            {
                _problems.Enqueue(url);
            }
        };
    }
}
