using Netfloor.History;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Keeps the true record of one pair, and of how much of it netfloor had any means to know.</summary>
internal sealed class Truth(Plant plant, Watcher watcher, Box from, Box to)
{
    /// <summary>Within this, a fault that no port shows must have been noticed.</summary>
    public static readonly TimeSpan HiddenDelay = PlantAgents.Hold + (2 * Watcher.Poll);

    private readonly Dictionary<Span, (DateTimeOffset Since, DateTimeOffset DueBy)> _broken = [];
    private readonly List<Spell> _spells = [];
    private readonly Dictionary<Span, DateTimeOffset> _lastSeenWorking = [];
    private readonly HashSet<Box> _lastSaidLldpOff = [];
    private readonly HashSet<Span> _movedUnseen = [];
    private HashSet<Span> _laid = [.. plant.Spans];
    private List<Span> _seenWorking = [];
    private HashSet<Span> _shownBroken = [];

    /// <summary>The spans that work, or that stopped too recently for netfloor to have to know.</summary>
    public List<Span> MayBeBelieved =>
        [
            .. _laid
                .Union(_broken.Keys)
                .Where(span => !(_broken.TryGetValue(span, out var fault) && fault.DueBy <= watcher.Now)),
        ];

    public List<Span> Working => [.. _laid.Where(span => span.Works)];

    /// <summary>When the pair was cut. A hidden fault's first moments are left out where something else happened before it could show.</summary>
    public IEnumerable<Period> Cuts =>
        Periods
            .Union(Spells.Where(entry => entry.Spell.IsCut).Select(entry => entry.Period))
            .SelectMany(cut =>
                cut.Without(
                    Periods.Union(
                        Spells
                            .Where(IsOvertaken)
                            .Select(entry => new Period(entry.Period.Start, entry.Period.Start + HiddenDelay))
                    )
                )
            );

    /// <summary>For how long the devices that answered showed it to be cut, less the time that they may take to show each change.</summary>
    public double ShownCutSeconds => Settled(spell => spell.IsShownCut);

    /// <summary>For how long nothing at all was wrong.</summary>
    public double FlawlessSeconds => Settled(spell => spell.IsFlawless);

    private IEnumerable<(Spell Spell, Period Period)> Spells =>
        _spells.Select(
            (spell, i) => (spell, new Period(spell.Start, i + 1 < _spells.Count ? _spells[i + 1].Start : watcher.Now))
        );

    /// <summary>The spans that have worked since a given time. On a segment, it is enough that each of the two ports has.</summary>
    public List<Span> WorkedSince(DateTimeOffset at)
    {
        var worked = _laid
            .Union(_broken.Keys)
            .Where(span => !(_broken.TryGetValue(span, out var fault) && fault.Since < at))
            .ToList();
        var ports = worked.SelectMany(span => new[] { span.One, span.Other }).ToHashSet();
        return
        [
            .. worked.Union(
                _laid.Where(span =>
                    span.Medium.Kind == MediumKind.Segment && ports.IsSupersetOf([span.One, span.Other])
                )
            ),
        ];
    }

    /// <summary>To be called after every change.</summary>
    /// <param name="isFlawless">No event is going on.</param>
    public void Update(bool isFlawless)
    {
        var (before, hasHiddenFault) = (_laid, false);
        _laid = [.. plant.Spans];
        foreach (var span in before.Union(_laid))
        {
            if (_laid.Contains(span) && span.Works)
            {
                _broken.Remove(span);
            }
            else if (!_broken.ContainsKey(span))
            {
                var isHidden = span.One.IsUp && span.Other.IsUp;
                hasHiddenFault |= isHidden || span.Medium.Kind != MediumKind.Cable;
                _broken[span] = before.Contains(span)
                    ? (watcher.Now, watcher.Now + (isHidden ? HiddenDelay : 2 * Watcher.Poll))
                    : default;
            }
        }

        _movedUnseen.UnionWith(before.Except(_laid).Except(_seenWorking));
        UpdateSight();

        var isShownCut = watcher.IsRunning && !Plant.Joins([.. _laid.Except(_shownBroken), .. _movedUnseen], from, to);
        var isLossy = plant.Boxes.Exists(box => box.LossySpells > 0);
        var isAllWell = isFlawless && Plant.Joins(Working, from, to) && plant.Boxes.TrueForAll(watcher.Agents.Answers);
        _spells.Add(
            new Spell(watcher.Now, !Plant.Joins(Working, from, to), isShownCut, isAllWell, hasHiddenFault, isLossy)
        );
    }

    private static bool IsOvertaken((Spell Spell, Period Period) entry) =>
        entry.Spell.StartsHidden && (entry.Period.Seconds < HiddenDelay.TotalSeconds || entry.Spell.IsLossy);

    // A link that has been out of sight for retire_after is no longer polled, and a silent device cannot say that its LLDP is back on.
    private void UpdateSight()
    {
        _lastSaidLldpOff.RemoveWhere(watcher.Agents.Answers);
        _lastSaidLldpOff.UnionWith(plant.Boxes.Where(box => box.LldpStops > 0));
        _seenWorking.ForEach(span => _lastSeenWorking[span] = watcher.Now);
        _seenWorking =
        [
            .. Working.Where(span =>
                new[] { span.One.Box, span.Other.Box }.All(box =>
                    watcher.Agents.Answers(box) && box.LldpStops + box.OspfAgentFaults == 0
                )
            ),
        ];
        _shownBroken =
        [
            .. from span in _laid
            where
                _shownBroken.Contains(span)
                || watcher.Now - _lastSeenWorking.GetValueOrDefault(span, watcher.Now) < Watcher.RetireAfter
            where IsShownBroken(span)
            select span,
        ];
    }

    private double Settled(Func<Spell, bool> holds) =>
        Spells
            .Where(entry => holds(entry.Spell))
            .Sum(entry => Math.Max(0, entry.Period.Seconds - (3 * HiddenDelay.TotalSeconds)));

    private bool IsShownBroken(Span span) =>
        Shows(span.Medium, span.One, span.Other) || Shows(span.Medium, span.Other, span.One);

    private bool Shows(Medium medium, Socket near, Socket far) =>
        watcher.Agents.Answers(near.Box)
        && near.Box.LossySpells == 0
        && (
            !near.IsUp
            || (medium.Lag is { } lag && (lag.Faults > 0 || (lag.ServesLacp && !medium.Carries(near, far))))
            || (
                medium.Lag is null
                && near.Box.RunsOspf
                && far.Box.RunsOspf
                && near.Box.OspfAgentFaults == 0
                && !medium.Carries(near, far)
            )
            || (
                !medium.BlocksLldp && !_lastSaidLldpOff.Overlaps([near.Box, far.Box]) && !medium.PassesFrames(far, near)
            )
        );

    private sealed record Spell(
        DateTimeOffset Start,
        bool IsCut,
        bool IsShownCut,
        bool IsFlawless,
        bool StartsHidden,
        bool IsLossy
    );
}
