using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>A folder with one recorded walk for each device. No address in a walk is ever contacted.</summary>
internal static class WalkFolder
{
    private const string Recorded = ".snmprec";

    // A file with such a name is meant as a walk, so it is an error if it holds none.
    private static readonly string[] Extensions = [Recorded, ".snmpwalk", ".walk"];

    /// <param name="folder">A folder, or one file.</param>
    /// <param name="configured">A device whose name is a file's, without its extension, lends that file its name and aliases.</param>
    /// <param name="warnings">Gets what was passed over.</param>
    public static Dictionary<DeviceConfig, MibView> Read(
        string folder,
        IReadOnlyList<DeviceConfig> configured,
        List<InputProblem> warnings
    )
    {
        List<string> files =
            File.Exists(folder) ? [folder]
            : Directory.Exists(folder)
                ?
                [
                    .. Directory
                        .GetFileSystemEntries(folder)
                        .Where(file => !Path.GetFileName(file).StartsWith('.'))
                        .Order(StringComparer.Ordinal),
                ]
            : throw new InputException(folder, "there is no such folder", "Check the path");
        var (walks, errors) = (new Dictionary<DeviceConfig, MibView>(), new ProblemCollector(folder));
        foreach (var file in files)
        {
            var (problems, stem) = (new ProblemCollector(file), Path.GetFileNameWithoutExtension(file));
            var target = new SnmpTarget(
                new HostPort(Path.GetFileName(file), 0),
                new CommunityCredentials(SnmpVersion.V2c, new Secret("")),
                new SnmpLimits()
            );
            var named = configured.FirstOrDefault(device => device.Name == Path.GetFileName(file))
                ?? configured.FirstOrDefault(device => device.Name == stem);
            try
            {
                walks[new DeviceConfig(target, "", named?.Name) { Label = stem, Aliases = named?.Aliases ?? [] }] =
                    Parse(problems);
                warnings.AddRange(problems.Warnings);
            }
            catch (InputException bad)
                when (file != folder
                    && !Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase)
                    && !bad.Message.Contains("limit")
                )
            {
                warnings.Add(
                    bad.Problems[0] with
                    {
                        Description = $"{bad.Problems[0].Description}, so it is passed over",
                    }
                );
            }
            catch (InputException bad)
            {
                errors.AddErrors(bad.Problems);
            }
        }

        errors.ThrowIfErrors();
        return walks.Count > 0
            ? walks
            : throw new InputException([
                new InputProblem(folder, 0, "the folder holds no walks", "Put one file for each device in it"),
                .. warnings,
            ]);
    }

    /// <summary>Checked before any device is read, so that an earlier recording is never written over or mixed in.</summary>
    public static void Prepare(string folder)
    {
        if (Directory.CreateDirectory(folder).EnumerateFiles("*" + Recorded).Any())
        {
            throw new InputException(folder, "the folder holds recordings already", "Choose another, or empty it");
        }
    }

    public static int Write(string folder, IEnumerable<(string Name, MibView Walk)> walks)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, walk) in walks.Where(device => device.Walk.Entries.Any()))
        {
            // A device chooses its own name, so none of it may act as a path.
            var stem = string.Concat(
                    name.Take(100).Select(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' ? c : '_')
                )
                .TrimStart('.');
            var file = Enumerable
                .Range(1, int.MaxValue - 1)
                .Select(n => (n == 1 && stem.Length > 0 ? stem : $"{stem}_{n}") + Recorded)
                .First(taken.Add);
            File.WriteAllText(Path.Combine(folder, file), SnmpRec.Format(walk));
        }

        return taken.Count;
    }

    private static MibView Parse(ProblemCollector problems)
    {
        var (text, badLines) = (TextFile.Read(problems, mostBytes: InputLimits.MaxWalkBytes), new List<int>());
        InputLimits.Check(text.AsSpan().Count('\n'), InputLimits.MaxLogRows, "lines", problems);
        var isRecorded =
            text.Split('\n', 50)
                .FirstOrDefault(line => line is [>= '0' and <= '9' or '.', ..])
                ?.Split(' ')[0]
                .Contains('|') == true;
        var walk = isRecorded ? SnmpRec.Parse(text, badLines.Add) : SnmpWalkText.Parse(text, badLines.Add);
        if (!walk.Entries.Any())
        {
            throw problems.Fatal(
                badLines.FirstOrDefault(),
                "the file holds no walk with numeric OIDs or stock names",
                "Record it with 'netfloor discover --record', or with 'snmpwalk -On HOST .1'"
            );
        }

        if (badLines.Count > 0)
        {
            problems.AddWarning(
                badLines[0],
                $"this line and {badLines.Count - 1} more could not be read, and are left out",
                "If neighbours are missing, record the walk again with 'snmpwalk -On'"
            );
        }

        return walk;
    }
}
