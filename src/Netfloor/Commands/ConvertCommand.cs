using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class ConvertCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command(
            "convert",
            "Print any network as a network file, with every figure stated, to edit or to keep."
        );
        var (options, json) = (
            new AnalysisInputOptions(command),
            new Option<bool>("--json") { Description = "Print JSON in place of YAML." }
        );
        command
            .WithOptions([json])
            .SetAction(given =>
            {
                var study = options.Read(given, terminal, time, needsPairs: false);
                var spec = study.CreateScenarios(time).ToStatedSpec(study.FailedComponents);
                terminal.Output.Write(
                    given.GetValue(json)
                        ? NetworkSpecWriter.ToJson(spec).ToJsonString(JsonConventions.Indented) + "\n"
                        : NetworkSpecWriter.ToYaml(spec)
                );
            });
        return command;
    }
}
