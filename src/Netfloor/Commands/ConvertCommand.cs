using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor convert</c>, which reads a network in any supported format and prints it as a netfloor
/// network file in which every availability figure is stated.
/// </summary>
internal sealed class ConvertCommand(Terminal terminal, TimeProvider time)
{
    private readonly AnalysisInputOptions _input = new();
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON in place of YAML." };

    public Command Create()
    {
        var command = new Command(
            "convert",
            "Print any network as a network file, with every figure stated, to edit or to keep."
        );
        _input.AddTo(command);
        command.Add(_json);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parseResult)
    {
        var input = _input.Read(parseResult, terminal, time, requiresPairs: false);
        var spec = input.CreateScenarioSolver(time).ToStatedSpec(input.FailedComponents);
        var text = parseResult.GetValue(_json)
            ? NetworkSpecWriter.ToJson(spec).ToJsonString(JsonConventions.Indented) + "\n"
            : NetworkSpecWriter.ToYaml(spec);
        terminal.Output.Write(text);
    }
}
