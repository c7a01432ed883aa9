using System.Text.Json.Nodes;

namespace Netfloor.Testing;

/// <summary>Short ways for assertions to read a JSON value as a number, an array, or an array of strings.</summary>
internal static class JsonNodeExtensions
{
    public static double Number(this JsonNode node) => (double)node;

    public static IEnumerable<JsonNode> Items(this JsonNode node) => node.AsArray();

    public static IEnumerable<string> Strings(this JsonNode node) => node.AsArray().Select(item => (string)item);
}
