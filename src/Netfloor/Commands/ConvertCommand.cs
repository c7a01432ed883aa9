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
            new StudyOptions(command),
            new Option<bool>("--json") { Description = "Print JSON in place of YAML." }
        );
        command
            .With([json])
            .SetAction(given =>
            {
                var study = options.Read(given, terminal, time, needsPairs: false);
                var spec = study.Scenarios(time).AsStated(study.Failed);
                terminal.Output.Write(
                    given.GetValue(json)
                        ? NetworkSpecWriter.Json(spec).ToJsonString(JsonStyle.Indented) + "\n"
                        : NetworkSpecWriter.Yaml(spec)
                );
            });
        return command;
    }
}
