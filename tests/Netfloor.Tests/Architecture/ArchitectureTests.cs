using System.Reflection;
using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace Netfloor.Tests.Architecture;

/// <summary>Checks that dependencies run one way, both between projects and between the folders of a project.</summary>
public partial class ArchitectureTests
{
    // A project may use the projects that are listed for it, and whatever those may use.
    private static readonly Dictionary<string, string[]> AllowedDependencies = new()
    {
        ["Netfloor.Reliability"] = [],
        ["Netfloor.Snmp"] = [],
        ["Netfloor.Discovery"] = ["Netfloor.Snmp"],
        ["Netfloor.History"] = ["Netfloor.Reliability"],
        ["Netfloor.Formats"] = ["Netfloor.Discovery", "Netfloor.History"],
        ["Netfloor.Analysis"] = ["Netfloor.Formats"],
        ["Netfloor.Monitoring"] = ["Netfloor.Analysis"],
        ["Netfloor.Web"] = ["Netfloor.Monitoring"],
        ["Netfloor.Cluster"] = ["Netfloor.Monitoring"],
        ["Netfloor"] = ["Netfloor.Web", "Netfloor.Cluster"],
    };

    private static readonly string SourceRoot = Path.Combine(Prerequisites.RepositoryRoot, "src");
    private static readonly Dictionary<string, Folder> FolderByType = MapTypesToFolders();
    private static readonly Lazy<List<TypeReference>> TypeReferences = new(FindTypeReferences);

    public static TheoryData<string> AllProjects => [.. GetProjects()];

    [Theory]
    [MemberData(nameof(AllProjects))]
    public void A_project_uses_only_those_below_it(string project)
    {
        var referenced = LoadAssembly(project).GetReferencedAssemblies().Select(assembly => assembly.Name);
        var usedProjects = referenced.Intersect(GetProjects(), StringComparer.OrdinalIgnoreCase);
        Assert.Empty(usedProjects.Except(FindReachable(project, other => AllowedDependencies[other])));
    }

    [Theory]
    [MemberData(nameof(AllProjects))]
    public void No_folders_depend_on_each_other_in_a_circle(string project)
    {
        var crossingsByFolder = TypeReferences
            .Value.Where(reference => reference.FromFolder.Project == project)
            .Where(reference => reference.ToFolder is not null && reference.ToFolder != reference.FromFolder)
            .ToLookup(reference => reference.FromFolder);
        IEnumerable<Folder> GetUsedFolders(Folder folder) =>
            crossingsByFolder[folder].Select(reference => reference.ToFolder);

        var crossingsInCycles = crossingsByFolder
            .SelectMany(references => references)
            .DistinctBy(reference => (reference.FromFolder, reference.ToFolder))
            .Where(reference => FindReachable(reference.ToFolder, GetUsedFolders).Contains(reference.FromFolder))
            .Select(reference =>
                $"{reference.FromFolder.Name} uses {reference.ToFolder.Name}: {reference.From} -> {reference.To}"
            )
            .ToList();
        Assert.NotEmpty(crossingsByFolder);
        Assert.True(crossingsInCycles.Count == 0, string.Join('\n', crossingsInCycles));
    }

    [Theory]
    [InlineData("System.Console", "Netfloor")]
    [InlineData("Microsoft.AspNetCore.", "Netfloor", "Netfloor.Web")]
    [InlineData("Microsoft.Data.Sqlite.", "Netfloor.History")]
    public void The_console_the_server_and_the_database_each_stay_in_their_place(
        string typePrefix,
        params string[] allowedProjects
    )
    {
        var uses = TypeReferences.Value.Where(reference =>
            reference.To.StartsWith(typePrefix, StringComparison.Ordinal)
        );
        Assert.Equal(allowedProjects, uses.Select(reference => reference.FromFolder.Project).Distinct().Order());
    }

    private static IEnumerable<string> GetProjects() => Directory.GetDirectories(SourceRoot).Select(Path.GetFileName);

    private static Assembly LoadAssembly(string project) => Assembly.Load(project == "Netfloor" ? "netfloor" : project);

    // The namespace of a public type does not name its folder, so folders are read from the source files.
    private static Dictionary<string, Folder> MapTypesToFolders()
    {
        var entries = new List<(string Type, Folder Folder)>();
        foreach (var project in GetProjects())
        {
            foreach (var path in Directory.GetDirectories(Path.Combine(SourceRoot, project)))
            {
                var folder = new Folder(project, Path.GetFileName(path));
                if (folder.Name is not ("bin" or "obj"))
                {
                    var files = Directory.GetFiles(path, "*.cs", SearchOption.AllDirectories);
                    entries.AddRange(files.SelectMany(ReadDeclaredTypes).Select(type => (type, folder)));
                }
            }
        }

        // A partial type is declared more than once.
        return entries.Distinct().ToDictionary();
    }

    private static IEnumerable<string> ReadDeclaredTypes(string file)
    {
        var source = File.ReadAllText(file);
        var namespaceName = NamespacePattern().Match(source).Groups[1].Value;
        return TypeDeclarationPattern().Matches(source).Select(match => $"{namespaceName}.{match.Groups[1]}");
    }

    /// <summary>Reads from the compiled code which other types each of our types uses.</summary>
    private static List<TypeReference> FindTypeReferences()
    {
        var references = new HashSet<TypeReference>();
        var architecture = new ArchLoader().LoadAssemblies([.. GetProjects().Select(LoadAssembly)]).Build();
        foreach (var type in architecture.Types)
        {
            var usedTypes = type.Dependencies.SelectMany(dependency =>
                dependency.TargetGenericArguments.Select(argument => argument.Type).Append(dependency.Target)
            );
            foreach (var usedType in usedTypes.Where(usedType => !usedType.IsGenericParameter))
            {
                references.Add(new TypeReference(GetOutermostType(type.FullName), GetOutermostType(usedType.FullName)));
            }
        }

        return [.. references.Where(reference => reference.FromFolder is not null && reference.From != reference.To)];
    }

    /// <summary>Strips nested types, generic arity, and array or reference marks from a type's name.</summary>
    private static string GetOutermostType(string typeName) => typeName.Split('+', '/', '`', '[', '&')[0];

    /// <summary>Finds all that one or more steps lead to. The start is included only if it is on a cycle.</summary>
    private static HashSet<T> FindReachable<T>(T start, Func<T, IEnumerable<T>> getSuccessors)
    {
        var reached = new HashSet<T>();
        var queue = new Queue<T>([start]);
        while (queue.TryDequeue(out var current))
        {
            foreach (var successor in getSuccessors(current))
            {
                if (reached.Add(successor))
                {
                    queue.Enqueue(successor);
                }
            }
        }

        return reached;
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespacePattern();

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )+(\w+)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclarationPattern();

    /// <summary>A top-level source folder of a project.</summary>
    private sealed record Folder(string Project, string Name);

    /// <summary>
    /// One type's use of another, by full names. A type that is not in our folders has a null folder.
    /// </summary>
    private sealed record TypeReference(string From, string To)
    {
        public Folder FromFolder => FolderByType.GetValueOrDefault(From);

        public Folder ToFolder => FolderByType.GetValueOrDefault(To);
    }
}
