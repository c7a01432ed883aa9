using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Netfloor.Formats.Input;

namespace Netfloor.Monitoring.Tests.Settings;

/// <summary>Checks that the config's JSON Schema and the manual agree with what the config reader accepts.</summary>
public sealed class SchemaTests : IDisposable
{
    private static readonly string SchemaText = ReadRepositoryFile("config/netfloor.schema.json");
    private static readonly JsonSchema Schema = JsonSchema.FromText(SchemaText);

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Each_mapping_has_the_keys_that_the_reader_knows_and_the_manual_names()
    {
        var manual = ReadRepositoryFile("docs/configuration.md") + ReadRepositoryFile("docs/network-file.md");
        foreach (var mapping in ListAllMappings())
        {
            // The reader lists its keys when it meets one that it does not know.
            var run = await CheckConfigAsync(mapping.CreateConfig("qqqqqqqq", 1));
            var readerKeys = Regex.Match(run.Error, @"The keys are (.*)\.").Groups[1].Value.Split(", ");
            var schemaKeys = mapping.Properties.Select(property => property.Key).ToList();
            Assert.Equal(schemaKeys.Order(), readerKeys.Order());
            Assert.All(schemaKeys, key =>
            {
                // The manual need not list the _file variant of each secret.
                var documentedKey = Regex.Replace(key, "(?<!cert|key)_file$", "");
                Assert.Matches($@"[`.{{ ]{documentedKey}[`.:]", manual);
            });
        }
    }

    [Fact]
    public async Task The_reader_enforces_each_choice_and_limit_in_the_schema()
    {
        var checkedCount = 0;
        foreach (var mapping in ListAllMappings())
        {
            foreach (var (key, propertySchema) in mapping.Properties)
            {
                foreach (var (value, isValid) in ListBoundaryValues(propertySchema))
                {
                    var run = await CheckConfigAsync(mapping.CreateConfig(key, value.DeepClone()));
                    Assert.Equal(!isValid, run.Error.Contains($"'{key}' cannot be"));
                    checkedCount++;
                }
            }
        }

        Assert.InRange(checkedCount, 50, 500);
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("timeout: 2s", "timeout: 2", false)]
    [InlineData("target: 99.9%", "target: 99.9", false)]
    [InlineData("address: 192.0.2.1, ", "", false)]
    [InlineData("retries:", "retrys:", false)]
    public async Task The_schema_and_the_reader_agree_on_the_example_and_on_mistakes_in_it(
        string original,
        string replacement,
        bool isValid
    )
    {
        var example = ReadRepositoryFile("config/netfloor.yaml");
        var edited = original.Length == 0 ? example : example.Replace(original, replacement);
        var config = ToJson(DocumentParser.Parse(edited, new ProblemCollector("example")));

        Assert.Equal(isValid, Schema.Evaluate(JsonElement.Parse(config.ToJsonString())).IsValid);
        var run = await CheckConfigAsync(config);
        Assert.Equal(isValid, run.ExitCode == 0);
    }

    private static string ReadRepositoryFile(string path) =>
        File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, path));

    /// <summary>
    /// Lists the choices of an enumeration or the limits of an integer, and values just outside them.
    /// </summary>
    private static List<(JsonNode Value, bool IsValid)> ListBoundaryValues(JsonNode propertySchema)
    {
        if (propertySchema["enum"] is JsonArray choices)
        {
            return [.. choices.Select(choice => (choice, IsValid: true)), ("other", IsValid: false)];
        }

        if ((string)(propertySchema["type"] as JsonValue) != "integer")
        {
            return [];
        }

        var minimum = (int)propertySchema["minimum"];
        var maximum = (int)propertySchema["maximum"];
        return
        [
            (minimum, IsValid: true),
            (maximum, IsValid: true),
            (minimum - 1, IsValid: false),
            (maximum + 1, IsValid: false),
        ];
    }

    /// <summary>
    /// Converts parsed YAML to JSON, in which scalars that look like booleans or numbers become those.
    /// </summary>
    private static JsonNode ToJson(DocValue value) =>
        value switch
        {
            DocMap map => new JsonObject(
                map.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))
            ),
            DocList list => new JsonArray([.. list.Items.Select(ToJson)]),
            DocScalar { Text: { } text } when Regex.IsMatch(text, @"^(true|false|\d+(\.\d+)?)$") => JsonNode.Parse(
                text
            ),
            DocScalar { Text: { } text } => JsonValue.Create(text),
            _ => null,
        };

    private static IEnumerable<SchemaMapping> ListAllMappings() =>
        ListMappings(JsonNode.Parse(SchemaText), root => root);

    /// <summary>Lists every mapping at or under one place in the schema.</summary>
    /// <param name="schema">The schema of that place.</param>
    /// <param name="embed">Builds a whole config that has a given value at that place.</param>
    private static IEnumerable<SchemaMapping> ListMappings(JsonNode schema, Func<JsonNode, JsonNode> embed)
    {
        if (schema["properties"] is JsonObject properties)
        {
            var nested = properties.SelectMany(property =>
                ListMappings(property.Value, value => embed(new JsonObject { [property.Key] = value }))
            );
            return nested.Prepend(new SchemaMapping(properties, embed));
        }

        if (schema["items"] is JsonObject itemSchema)
        {
            return ListMappings(itemSchema, value => embed(new JsonArray(value)));
        }

        if (schema["additionalProperties"] is JsonObject entrySchema)
        {
            return ListMappings(entrySchema, value => embed(new JsonObject { ["any"] = value }));
        }

        return [];
    }

    private Task<CommandRun> CheckConfigAsync(JsonNode config) =>
        CommandRun.NetfloorAsync("check-config", "-c", _scratch.Write("config.json", config.ToJsonString()));

    /// <summary>One mapping of the config, with the schema of each of its keys.</summary>
    private sealed record SchemaMapping(JsonObject Properties, Func<JsonNode, JsonNode> Embed)
    {
        /// <summary>Builds a whole config in which this mapping has just one key.</summary>
        public JsonNode CreateConfig(string key, JsonNode value) => Embed(new JsonObject { [key] = value });
    }
}
