namespace Netfloor.Tests.Commands;

/// <summary>Tests how <c>draw</c> chooses between SVG and DOT.</summary>
public class DrawFormatTests
{
    private static readonly string NetworkFile = Path.Combine(Prerequisites.RepositoryRoot, "config/network.yaml");

    [Theory]
    [InlineData("svg", "map.dot", true)]
    [InlineData("dot", "map.svg", false)]
    public async Task The_format_option_overrides_the_extension(string format, string fileName, bool isSvgExpected)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.PathOf(fileName);

        var toFile = await CommandRun.NetfloorAsync("draw", NetworkFile, "--format", format, "--output", path);
        var toOutput = await CommandRun.NetfloorAsync("draw", NetworkFile, "--format", format);

        toFile.AssertSucceeded();
        var drawing = toOutput.AssertSucceeded().Output;
        Assert.Equal(drawing, await File.ReadAllTextAsync(path));
        Assert.Equal(isSvgExpected, drawing.Contains("<svg"));
    }
}
