using System.Reflection;
using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace Netfloor.Tests.Architecture;

/// <summary>References run one way: between projects, and between the folders of each.</summary>
public partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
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

    private static readonly string Source = Path.Combine(Prerequisites.RepositoryRoot, "src");

    // A public type's namespace does not tell its folder, so that is read from the source.
    private static readonly Dictionary<string, Folder> FolderOf = (
        from project in Projects()
        from folder in Directory
            .GetDirectories(Path.Combine(Source, project))
            .Where(path => Path.GetFileName(path) is not ("bin" or "obj"))
        from text in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)
        from type in Declaration().Matches(text)
        select ($"{Namespace().Match(text).Groups[1]}.{type.Groups[1]}", new Folder(project, Path.GetFileName(folder)))
    )
        .Distinct()
        .ToDictionary();

    private static readonly Lazy<List<Reference>> References = new(() =>
        [
            .. (
                from type in new ArchLoader().LoadAssemblies([.. Projects().Select(Load)]).Build().Types
                from target in type.Dependencies.SelectMany(use =>
                    use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target)
                )
                where !target.IsGenericParameter
                select new Reference(Outermost(type.FullName), Outermost(target.FullName))
            )
                .Distinct()
                .Where(reference => FolderOf.ContainsKey(reference.From) && reference.From != reference.To),
        ]
    );

    public static TheoryData<string> AllProjects => [.. Projects()];

    [Theory]
    [MemberData(nameof(AllProjects))]
    public void A_project_uses_only_those_below_it(string project)
    {
        var used = Load(project)
            .GetReferencedAssemblies()
            .Select(name => name.Name)
            .Intersect(Projects(), StringComparer.OrdinalIgnoreCase);
        Assert.Empty(used.Except(Reachable(project, other => MayUse[other])));
    }

    [Theory]
    [MemberData(nameof(AllProjects))]
    public void No_folders_depend_on_each_other_in_a_circle(string project)
    {
        var crossings = References
            .Value.Where(use =>
                FolderOf[use.From].Project == project
                && FolderOf.TryGetValue(use.To, out var to)
                && to != FolderOf[use.From]
            )
            .ToLookup(use => FolderOf[use.From]);
        var inCircles = crossings
            .SelectMany(uses => uses)
            .Where(use =>
                Reachable(FolderOf[use.To], folder => crossings[folder].Select(next => FolderOf[next.To]))
                    .Contains(FolderOf[use.From])
            )
            .DistinctBy(use => (FolderOf[use.From], FolderOf[use.To]))
            .Select(use => $"{FolderOf[use.From].Name} uses {FolderOf[use.To].Name}: {use.From} -> {use.To}");
        Assert.NotEmpty(crossings);
        Assert.True(!inCircles.Any(), string.Join('\n', inCircles));
    }

    [Theory]
    [InlineData("System.Console", "Netfloor")]
    [InlineData("Microsoft.AspNetCore.", "Netfloor", "Netfloor.Web")]
    [InlineData("Microsoft.Data.Sqlite.", "Netfloor.History")]
    public void The_console_the_server_and_the_database_each_stay_in_their_place(
        string prefix,
        params string[] projects
    ) =>
        Assert.Equal(
            projects,
            References
                .Value.Where(use => use.To.StartsWith(prefix, StringComparison.Ordinal))
                .Select(use => FolderOf[use.From].Project)
                .Distinct()
                .Order()
        );

    private static IEnumerable<string> Projects() => Directory.GetDirectories(Source).Select(Path.GetFileName);

    private static Assembly Load(string project) => Assembly.Load(project == "Netfloor" ? "netfloor" : project);

    private static string Outermost(string type) => type.Split('+', '/', '`', '[', '&')[0];

    private static HashSet<T> Reachable<T>(T start, Func<T, IEnumerable<T>> next)
    {
        var reached = new HashSet<T>();
        for (var waiting = new Queue<T>([start]); waiting.TryDequeue(out var at); )
        {
            next(at).Where(reached.Add).ToList().ForEach(waiting.Enqueue);
        }

        return reached;
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )+(\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    private sealed record Folder(string Project, string Name);

    private sealed record Reference(string From, string To);
}
