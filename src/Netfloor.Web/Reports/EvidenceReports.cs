using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Reports;

// What a report says of the model and its history, as JSON.
internal sealed record ComponentReport(
    string Component,
    bool Estimated,
    double Availability,
    double LowerBound,
    double? MttrSeconds,
    double ObservedSeconds,
    int Incidents,
    double DownSeconds
)
{
    public static List<ComponentReport> ListComponents(NetworkModel model) =>
        [
            .. from id in model.Network.Components
            let tally = model.GetTally(id)
            select new ComponentReport(
                $"{id}",
                model.Estimates.ContainsKey(id),
                1 - model.CentralFigures[id].Unavailability,
                new Bounds(0, model.GetUnavailabilityLimit(id)).LowerAvailability,
                model.CentralFigures[id].RepairSeconds,
                tally.ObservedSeconds,
                tally.Incidents,
                tally.DownSeconds
            ),
        ];
}

internal sealed record SuspectReport(
    string Name,
    IReadOnlyList<string> Components,
    IReadOnlyList<SharedOutage> SharedOutages,
    double ExpectedByChance,
    double PValue,
    bool AllowedFor,
    IReadOnlyList<SuspectPair> Pairs,
    string Yaml
)
{
    public static SuspectReport Create(SuspectedGroup suspect, NetworkModel model) =>
        new(
            suspect.Name,
            [.. suspect.Cause.Members.Select(id => $"{id}")],
            [.. suspect.Cause.SharedOutages.Select(period => new SharedOutage(period.Start, period.End))],
            suspect.Cause.ExpectedByChance,
            suspect.Cause.Chance,
            model.HistoryEstimates?.CommonCauseModel.JointDowntime is not null,
            [
                .. suspect.Effects.Select(effect => new SuspectPair(
                    effect.Pair.Name,
                    effect.Before.LowerAvailability,
                    effect.After.LowerAvailability,
                    effect.Pair.IsBelowTarget(effect.After)
                )),
            ],
            suspect.Yaml
        );
}

internal sealed record SharedOutage(DateTimeOffset Start, DateTimeOffset End);

internal sealed record SuspectPair(
    string Name,
    double LowerBound,
    double LowerBoundIfDeclared,
    bool? BelowTargetIfDeclared
);

internal sealed record BackTestReport(
    DateTimeOffset Since,
    DateTimeOffset PromisedAt,
    DateTimeOffset Until,
    double PromisedDownSeconds,
    double DownSeconds,
    IReadOnlyList<BackTestPair> Pairs
)
{
    public static BackTestReport Create(BackTest test) =>
        new(
            test.TrainingPeriod.Start,
            test.TrainingPeriod.End,
            test.TestPeriod.End,
            test.Rows.Sum(row => row.PromisedSeconds),
            test.Rows.Sum(row => row.Observed.DownSeconds),
            [
                .. test.Rows.Select(row => new BackTestPair(
                    row.Pair.Name,
                    row.Promise.LowerAvailability,
                    1 - row.Observed.Unavailability!.Value,
                    row.PromisedSeconds,
                    row.Observed.DownSeconds,
                    row.Held
                )),
            ]
        );
}

internal sealed record BackTestPair(
    string Name,
    double LowerBound,
    double ObservedAvailability,
    double PromisedDownSeconds,
    double DownSeconds,
    bool Held
);
