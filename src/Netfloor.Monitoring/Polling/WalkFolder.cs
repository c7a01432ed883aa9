using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Reads and writes a folder that has one recorded SNMP walk for each device.</summary>
/// <remarks>A walk stands in for its device, so no address in it is ever contacted.</remarks>
internal static class WalkFolder
{
    private const string RecordingExtension = ".snmprec";
    private const int MaxFileNameLength = 100;
    private const int LinesToDetectFormat = 50;

    // A file with one of these extensions is meant as a walk, so it is an error if it holds none.
    private static readonly string[] WalkExtensions = [RecordingExtension, ".snmpwalk", ".walk"];

    /// <param name="path">A folder of walks, or a single walk.</param>
    /// <param name="configured">The config's devices. One named like a file gives it its name and aliases.</param>
    /// <param name="warnings">Receives a warning for each file or line that is skipped.</param>
    public static Dictionary<DeviceConfig, MibView> Read(
        string path,
        IReadOnlyList<DeviceConfig> configured,
        List<InputProblem> warnings
    )
    {
        var walks = new Dictionary<DeviceConfig, MibView>();
        var errors = new ProblemCollector(path);
        foreach (var file in ListFiles(path))
        {
            var problems = new ProblemCollector(file);
            try
            {
                walks[CreateDevice(file, configured)] = Parse(problems);
                warnings.AddRange(problems.Warnings);
            }
            catch (InputException invalid) when (file != path && MayBeOtherKindOfFile(file, invalid))
            {
                var problem = invalid.Problems[0];
                warnings.Add(problem with { Description = $"{problem.Description}, so it is passed over" });
            }
            catch (InputException invalid)
            {
                errors.AddErrors(invalid.Problems);
            }
        }

        errors.ThrowIfErrors();
        if (walks.Count == 0)
        {
            var problem = new InputProblem(path, 0, "the folder holds no walks", "Put one file for each device in it");
            throw new InputException([problem, .. warnings]);
        }

        return walks;
    }

    /// <summary>Creates a folder to record into, and refuses one whose recordings would be mixed in.</summary>
    public static void Prepare(string folder)
    {
        if (Directory.CreateDirectory(folder).EnumerateFiles("*" + RecordingExtension).Any())
        {
            throw new InputException(folder, "the folder holds recordings already", "Choose another, or empty it");
        }
    }

    /// <summary>Writes each walk that is not empty to a file named after its device.</summary>
    /// <returns>The number of files written.</returns>
    public static int Write(string folder, IEnumerable<(string Name, MibView Walk)> walks)
    {
        var usedNames = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (deviceName, walk) in walks.Where(device => device.Walk.Entries.Any()))
        {
            var fileName = ChooseFileName(deviceName, usedNames);
            usedNames.Add(fileName);
            File.WriteAllText(Path.Combine(folder, fileName + RecordingExtension), SnmpRec.Format(walk));
        }

        return usedNames.Count;
    }

    private static List<string> ListFiles(string path)
    {
        if (File.Exists(path))
        {
            return [path];
        }

        if (!Directory.Exists(path))
        {
            throw new InputException(path, "there is no such folder", "Check the path");
        }

        var visible = Directory.GetFileSystemEntries(path).Where(file => !Path.GetFileName(file).StartsWith('.'));
        return [.. visible.Order(StringComparer.Ordinal)];
    }

    // A file that is too large may well be a walk, and skipping it would lose a device.
    private static bool MayBeOtherKindOfFile(string file, InputException failure) =>
        !WalkExtensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase)
        && !failure.Message.Contains("limit");

    private static DeviceConfig CreateDevice(string file, IReadOnlyList<DeviceConfig> configured)
    {
        var fileName = Path.GetFileName(file);
        var baseName = Path.GetFileNameWithoutExtension(file);
        var match = configured.FirstOrDefault(device => device.Name == fileName)
            ?? configured.FirstOrDefault(device => device.Name == baseName);

        // The target only tells the walks apart, and is never contacted.
        var credentials = new CommunityCredentials(SnmpVersion.V2c, new Secret(""));
        var target = new SnmpTarget(new HostPort(fileName, 0), credentials, new SnmpLimits());
        return new DeviceConfig(target, "", match?.Name) { Label = baseName, Aliases = match?.Aliases ?? [] };
    }

    private static string ChooseFileName(string deviceName, HashSet<string> usedNames)
    {
        // A device chooses its own name, so no part of it may act as a path.
        var safeCharacters = deviceName
            .Take(MaxFileNameLength)
            .Select(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '.' ? character : '_');
        var baseName = string.Concat(safeCharacters).TrimStart('.');

        var number = 1;
        var fileName = baseName.Length > 0 ? baseName : $"_{number}";
        while (usedNames.Contains(fileName))
        {
            number++;
            fileName = $"{baseName}_{number}";
        }

        return fileName;
    }

    private static MibView Parse(ProblemCollector problems)
    {
        var text = TextFile.Read(problems, encoding: null, InputLimits.MaxWalkBytes);
        InputLimits.Check(text.AsSpan().Count('\n'), InputLimits.MaxLogRows, "lines", problems);

        var badLines = new List<int>();
        var walk = IsSnmpRec(text) ? SnmpRec.Parse(text, badLines.Add) : SnmpWalkText.Parse(text, badLines.Add);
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

    // A line of an snmprec file is "OID|type|value", whereas snmpwalk prints "OID = TYPE: value".
    private static bool IsSnmpRec(string text)
    {
        var firstRecord = text.Split('\n', LinesToDetectFormat)
            .FirstOrDefault(line => line is [>= '0' and <= '9' or '.', ..]);
        return firstRecord is not null && firstRecord.Split(' ')[0].Contains('|');
    }
}
