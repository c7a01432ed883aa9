using System.Text;
using Netfloor.Commands;
using Netfloor.Output;

WarmUp.Start(commandName: args.Length > 0 ? args[0] : null);

// Under a C locale, as in a container or a cron job, names outside ASCII would otherwise print as question marks.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await Cli.RunAsync(args, new Terminal(Console.Out, Console.Error), TimeProvider.System);
