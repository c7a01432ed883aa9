using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Engine;

/// <summary>One builder in a race: how it has done at the floors tried so far, and what that predicts.</summary>
/// <remarks>Both the gap and the work follow rough powers of the floor, so two attempts give a slope for each.</remarks>
/// <param name="builder">What builds.</param>
/// <param name="firstWork">The most that its first attempt may take.</param>
/// <param name="firstFloor">Where it starts.</param>
internal sealed class BuildStrategy(IDiagramBuilder builder, double firstWork, double firstFloor)
{
    private const double SmallWork = 30_000;
    private const double ModestWork = 3_000_000;
    private const double Growth = 12;
    private const double Aim = 0.6;

    private double _gapSlope = 0.8;
    private double _workSlope = 0.25;
    private double _tooLow;
    private int _failures;

    public IDiagramBuilder Builder => builder;

    public BoundSides Sides => builder.Sides;

    /// <summary>Of its last finished attempt, as are <see cref="Work"/> and <see cref="Shown"/>.</summary>
    public double Floor { get; private set; } = firstFloor;

    public double Work { get; private set; }

    public Bounds Shown { get; private set; } = Bounds.Unknown;

    public long Spent { get; private set; }

    /// <summary>It has nothing left undecided, or no room to go further.</summary>
    public bool IsDone { get; private set; }

    /// <summary>The floor that is likely to bring its own gap down to this.</summary>
    public double FloorFor(double gap) => Floor * Math.Min(0.5, Math.Pow(Aim * gap / Shown.Gap, 1 / _gapSlope));

    public double WorkAt(double floor) =>
        Work == 0 ? 1e4 * Spent : Work * Math.Pow(Floor / Math.Max(floor, 1e-300), _workSlope) * Math.Pow(2, _failures);

    /// <summary>What its next attempt on the way to this floor is likely to take.</summary>
    public double NextWork(double goal) => Work == 0 ? firstWork : WorkAt(NextFloor(goal));

    /// <param name="down">The probabilities.</param>
    /// <param name="goal">The floor that it should get to, in as many attempts as seem safe.</param>
    /// <param name="bytes">Its memory.</param>
    /// <param name="budget">Its time. An attempt that this cuts short leaves no trace.</param>
    public BuildResult Advance(double[] down, double goal, long bytes, CancellationToken budget)
    {
        var floor = NextFloor(goal);
        var allowed =
            Work == 0
                ? firstWork * Math.Pow(1.5, _failures)
                : Math.Max(Math.Min(4 * NextWork(goal), ModestWork), 4 * Growth * Work) * Math.Pow(2, _failures);
        var attempt = builder.Build(
            down,
            floor,
            new BuildLimits((long)Math.Min(allowed, long.MaxValue / 2), bytes, budget)
        );
        if (attempt.Bounds is { } bounds)
        {
            Learn(floor, bounds, attempt.Work);
        }
        else if (budget.IsCancellationRequested)
        {
            return attempt with { Work = 0 };
        }
        else
        {
            IsDone = attempt.IsOutOfRoom && (floor > 0.01 || (Work > 0 && floor > Floor / 4));
            (Floor, _tooLow, _failures) = (Work == 0 ? Math.Clamp(30 * floor, 1e-9, 0.1) : Floor, floor, _failures + 1);
        }

        Spent += attempt.Work + 1;
        return attempt;
    }

    private double NextFloor(double goal)
    {
        // Small attempts cost next to nothing, so they may grow faster. A step that almost gets there goes all the way.
        var safe = Floor * Math.Max(1e-8, Math.Pow(Math.Max(Growth, SmallWork / Work), -1 / _workSlope));
        var isInReach = _failures == 0 && goal > 0 && (goal > safe / 10 || IsWorthALeap(goal));
        var floor = Math.Min(Floor / 2, isInReach ? goal : Math.Max(goal, safe));
        return Work == 0 ? Floor
            : floor <= _tooLow ? Math.Sqrt(Floor) * Math.Sqrt(_tooLow)
            : floor;
    }

    // On a narrow frontier the work levels off as the states run out, so a cheap contender may leap further than its slope says.
    private bool IsWorthALeap(double goal) =>
        Floor < 1e-9 && WorkAt(goal) < (Work < ModestWork / 8 ? 50 : 10) * ModestWork;

    private void Learn(double floor, Bounds shown, long work)
    {
        if (Work > 0)
        {
            var span = Math.Log(Floor / floor);
            _gapSlope = Math.Clamp(Math.Log(Shown.Gap / shown.Gap) / span, 0.3, 1);
            _workSlope = Math.Clamp(Math.Log(work / Work) / span, 0.08, 1);
        }

        (Floor, Shown, Work, _tooLow, _failures) = (
            floor,
            shown,
            Math.Max(1, work),
            _tooLow < floor ? _tooLow / 4 : 0,
            0
        );
        IsDone = shown.Gap == 0 || floor < 1e-305;
    }
}
