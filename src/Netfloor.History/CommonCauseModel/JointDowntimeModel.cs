using Netfloor.History.Estimation;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Shared outages of about one size.</summary>
/// <param name="Size">How many components each takes.</param>
/// <param name="Density">As in <see cref="JointOutage"/>.</param>
/// <param name="Samples">Draws of their amount, over the weight that was watched. For an infinite size, which takes all of a router's links, it
/// is plain seconds.</param>
internal sealed record JointOutageClass(double Size, double Density, double[] Samples);

/// <summary>How much a network's components are down together beyond chance, learnt apart for outages anywhere and for those at one router.</summary>
/// <param name="Anywhere">Of any components.</param>
/// <param name="AtRouters">Of one router's links.</param>
internal sealed record JointDowntimeModel(List<JointOutageClass> Anywhere, List<JointOutageClass> AtRouters)
{
    // These are set by the calibration benchmark, and a change needs a new run of it.
    private const double UnseenCount = 0.45;
    private const double PriorSeconds = 30 * 86_400;

    // Overlaps that began apart count only as far as they are well beyond chance. The margin for a short history covers the rest.
    private const double BeyondChance = 2.5;

    // Chance overlaps grow with the square of a router's links, so a larger one counts for less, or a hub's would drown the evidence of the rest.
    private const double FullLinks = 8;

    // An outage that has not been seen takes two components, three, or all the links of a router.
    private static readonly (double Size, double Share)[] UnseenSizes =
    [
        (2, 0.6),
        (3, 0.3),
        (double.PositiveInfinity, 0.1),
    ];

    /// <param name="all">Every component.</param>
    /// <param name="routers">The links of each node.</param>
    /// <param name="strata">For the draws.</param>
    public static JointDowntimeModel Of(
        IReadOnlyList<ComponentDowntime> all,
        IEnumerable<IReadOnlyList<ComponentDowntime>> routers,
        StratifiedSampler strata
    )
    {
        var anywhere = Task.Run(() => new Part(OverlapStatistics.Of(all), links: 0));
        var (groups, length) = (routers.Where(links => links.Count > 1).ToList(), UnseenSeconds(all));
        var local = groups.ConvertAll(links => new Part(OverlapStatistics.Of(links), links.Count));
        var weight = local
            .Zip(groups)
            .Sum(router =>
                router.First.Share
                * (router.First.Overlaps.Weight + (PriorSeconds * router.Second.Sum(link => link.Weight)))
            );
        var twos = all.Aggregate(default(CrossProductSum), (sum, track) => sum.With(track.Weight, track.Weight)).Total;
        var pairWeight = anywhere.GetAwaiter().GetResult().Overlaps.PairWeight + (PriorSeconds * twos);
        return new(
            all.Count < 2
                ? []
                :
                [
                    .. Seen([anywhere.Result], pairWeight, strata, "anywhere"),
                    .. Unseen("anywhere", pairWeight).Where(size => double.IsFinite(size.Size)),
                ],
            local.Count == 0 ? [] : [.. Seen(local, weight, strata, "routers"), .. Unseen("routers", weight)]
        );

        IEnumerable<JointOutageClass> Unseen(string seed, double watched) =>
            from unseen in UnseenSizes
            let ordered = double.IsFinite(unseen.Size) ? unseen.Size * (unseen.Size - 1) : 1
            let counts = strata.DrawGammas(StratifiedSampler.CreateRandom($"unseen {seed}"), _ => UnseenCount)
            select new JointOutageClass(
                unseen.Size,
                ordered / twos,
                Array.ConvertAll(counts, count => unseen.Share * count * length * ordered / watched)
            );
    }

    /// <summary>The share of a size's amount for which some given links of one router are all down.</summary>
    /// <param name="size">Of the outage.</param>
    /// <param name="cut">How many are given.</param>
    /// <param name="links">How many the router has.</param>
    public static double ShareAtRouter(double size, int cut, int links) =>
        double.IsFinite(size)
            ? Enumerable
                .Range(0, cut)
                .Aggregate(1.0, (chance, i) => chance * Math.Clamp((size - i) / (links - i), 0, 1))
                / (size * (size - 1))
            : 1;

    // As long as the network's other outages, and an hour until many have shown that they are shorter. A blip is only part of one.
    private static double UnseenSeconds(IReadOnlyList<ComponentDowntime> all)
    {
        var (count, sum) = (0.0, 0.0);
        foreach (
            var seconds in all.SelectMany(
                track => track.Down.Intervals,
                (_, part) => (part.End - part.Start) / (double)TimeSpan.TicksPerSecond
            )
        )
        {
            (count, sum) = (count + Math.Min(1, seconds / CountingRules.SameEvent.TotalSeconds), sum + seconds);
        }

        // A network in which nothing has failed at all has shown a little more than one in which nothing has failed together.
        return Math.Max(sum / (count + 3), 3600 / Math.Max(1, count / 100)) * (count + 4) / (count + 5);
    }

    private static List<JointOutageClass> Seen(List<Part> parts, double watched, StratifiedSampler strata, string seed)
    {
        var sizes = new List<JointOutageClass>();
        Add(overlaps => overlaps.Sudden, timesChance: 1, caution: 1, "sudden");
        Add(overlaps => overlaps.Gradual, BeyondChance, caution: 0, "gradual");
        return sizes;

        void Add(
            Func<OverlapStatistics, (List<JointOutage> Seen, double ByChance)> of,
            double timesChance,
            double caution,
            string name
        )
        {
            // Chance explains the smallest first.
            var chance = Enumerable
                .Repeat(timesChance * parts.Sum(part => part.Share * of(part.Overlaps).ByChance), strata.Count)
                .ToArray();
            var all = parts.SelectMany(
                part => of(part.Overlaps).Seen,
                (part, seen) => (Part: part, Seen: seen with { Amount = part.Share * seen.Amount })
            );
            foreach (var band in all.GroupBy(next => next.Part.BandOf(next.Seen)).OrderBy(band => band.Key))
            {
                var (_, _, _, size, density) = band.Aggregate(default(JointOutage), (sum, next) => sum.With(next.Seen));
                var sample = new EpisodeBootstrap(
                    band.GroupBy(next => next.Part, next => next.Seen).SelectMany(EpisodesOf)
                );
                var (amounts, isAll) = (
                    sample.DrawSamples(strata, $"{name} {seed} {band.Key}", caution),
                    band.Key == int.MaxValue
                );
                for (var i = 0; i < amounts.Length; i++)
                {
                    (amounts[i], chance[i]) = (
                        Math.Max(0, amounts[i] - chance[i]) / watched / (isAll ? size * (size - 1) : 1),
                        Math.Max(0, chance[i] - amounts[i])
                    );
                }

                sizes.Add(new JointOutageClass(isAll ? double.PositiveInfinity : size, density, amounts));
            }
        }
    }

    private static IReadOnlyList<double> EpisodesOf(IEnumerable<JointOutage> overlaps) =>
        OutageEpisodes.Create(overlaps.Select(next => (next.Start, next.End, next.Amount))).Amounts;

    /// <summary>The overlaps of one router's links, or with no links those of the whole network.</summary>
    private sealed class Part(OverlapStatistics overlaps, int links)
    {
        public OverlapStatistics Overlaps => overlaps;

        public double Share => Math.Min(1, FullLinks / links);

        // What took all of three or more links would have taken any number.
        public int BandOf(JointOutage overlap) =>
            links > 2 && overlap.Size > links - 0.5 ? int.MaxValue : (int)Math.Round(2 * Math.Log2(overlap.Size));
    }
}
