namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The random choices that scenarios are made of.</summary>
internal static class RandomExtensions
{
    /// <summary>Picks one of the choices. If there is none, it returns the default and draws no number.</summary>
    public static T Pick<T>(this Random random, IEnumerable<T> choices)
    {
        var list = choices.ToList();
        return list.Count == 0 ? default : list[random.Next(list.Count)];
    }

    /// <summary>Picks distinct choices in a random order: as many as asked for, or all if there are fewer.</summary>
    public static T[] PickSeveral<T>(this Random random, IEnumerable<T> choices, int count) =>
        [.. choices.OrderBy(_ => random.Next()).Take(count)];

    public static bool OneIn(this Random random, int times) => random.Next(times) == 0;
}
