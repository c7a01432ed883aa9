using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Tests.Service;

/// <summary>Tests that the log shows exceptions whole, and that no logged text can pose as a log line.</summary>
public class ServiceLogFormatterTests
{
    private const string Timestamp = "2026-01-02T03:04:05.000Z";
    private const string ForgedLine = Timestamp + " info  all is well";

    public static TheoryData<string> LineBreaks => ["\n", "\r", "\r\n", "\f", "\u0085", "\u2028", "\u2029"];

    [Fact]
    public void In_text_an_exception_follows_on_indented_lines_with_its_type_stack_and_cause()
    {
        var lines = FormatLines("text", "polling failed", CatchException("broken"));

        Assert.Equal($"{Timestamp} error polling failed: broken", lines[0]);
        Assert.Equal("    System.InvalidOperationException: broken", lines[1]);
        Assert.Contains(lines, line => line.Contains("System.FormatException: the cause"));
        Assert.Contains(lines, IsStackFrameOfThrow);
        Assert.All(lines.Skip(1), line => Assert.StartsWith("    ", line));
    }

    [Fact]
    public void In_JSON_an_exception_is_a_field_with_its_type_stack_and_cause()
    {
        var entry = JsonNode.Parse(Assert.Single(FormatLines("json", "polling failed", CatchException("broken"))));

        Assert.Equal("polling failed: broken", (string)entry["message"]);
        var exception = (string)entry["exception"];
        Assert.StartsWith("System.InvalidOperationException: broken", exception);
        Assert.Contains("System.FormatException: the cause", exception);
        Assert.Contains(exception.Split('\n'), IsStackFrameOfThrow);
    }

    [Theory]
    [MemberData(nameof(LineBreaks))]
    public void In_text_a_line_break_in_a_message_starts_no_line(string lineBreak)
    {
        var line = Assert.Single(FormatLines("text", $"router{lineBreak}{ForgedLine}", exception: null));

        Assert.StartsWith($"{Timestamp} error router", line);
        Assert.EndsWith(ForgedLine, line);
    }

    [Theory]
    [MemberData(nameof(LineBreaks))]
    public void In_text_a_line_break_in_an_exception_starts_no_unindented_line(string lineBreak)
    {
        var lines = FormatLines("text", "polling failed", CatchException($"router{lineBreak}{ForgedLine}"));

        Assert.StartsWith($"{Timestamp} error polling failed: router", lines[0]);
        Assert.Contains(lines.Skip(1), line => line.Contains(ForgedLine));
        Assert.All(lines.Skip(1), line => Assert.StartsWith("    ", line));
    }

    [Theory]
    [MemberData(nameof(LineBreaks))]
    public void In_JSON_line_breaks_are_escaped_and_kept(string lineBreak)
    {
        var text = $"router{lineBreak}{ForgedLine}";

        var entry = JsonNode.Parse(Assert.Single(FormatLines("json", text, CatchException(text))));

        Assert.Equal(text, (string)entry["message"]);
        Assert.Contains(text, (string)entry["exception"]);
    }

    private static bool IsStackFrameOfThrow(string line) =>
        line.Contains(" at ") && line.Contains(nameof(CatchException));

    // Only an exception that has been thrown has a stack trace.
    private static InvalidOperationException CatchException(string message)
    {
        try
        {
            throw new InvalidOperationException(message, new FormatException("the cause"));
        }
        catch (InvalidOperationException exception)
        {
            return exception;
        }
    }

    /// <summary>Formats one error, and splits the output at everything that Unicode counts as a line break.</summary>
    private static string[] FormatLines(string format, string message, Exception exception)
    {
        using var scratch = new ScratchFolder();
        var time = new FakeTimeProvider(new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero));
        var configFile = scratch.Write(
            "netfloor.yaml",
            $"network: {{links: [{{from: a, to: b}}]}}\nlog: {{format: {format}}}"
        );
        var config = new CurrentConfig(ConfigReader.Read(configFile, time), time.GetUtcNow());
        var entry = new LogEntry<string>(LogLevel.Error, "Netfloor", new EventId(1), message, exception, (state, _) =>
            state
        );

        using var output = new StringWriter();
        new ServiceLogFormatter(config, time).Write(entry, scopeProvider: null, output);
        return output.ToString().ReplaceLineEndings("\n").TrimEnd('\n').Split('\n');
    }
}
