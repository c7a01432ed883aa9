namespace Netfloor.History.Storage;

/// <summary>Joins what is being imported for one component with what was imported before. Doing it twice changes nothing.</summary>
internal sealed class ImportMerge
{
    /// <param name="before">Imported earlier.</param>
    /// <param name="added">Being imported.</param>
    /// <param name="polled">Gives what netfloor has seen itself.</param>
    public ImportMerge(ComponentHistory before, ComponentHistory added, Func<ComponentHistory> polled)
    {
        // The end of an open outage is a guess. It gives way to a record of the repair, and to a poll that found it up.
        var (old, fresh) = (
            before.Outages,
            added.Outages.Select(outage => outage.IsOpen ? UntilSeenUp(outage, polled()) : outage).ToList()
        );
        bool IsRepaired(Outage outage) =>
            outage.IsOpen
            && old.Concat(fresh)
                .Any(other => !other.IsOpen && other.Period.Start == outage.Period.Start && other.Period.Seconds > 0);
        var outages = Outages.Merge([.. old.Concat(fresh).Where(outage => !IsRepaired(outage))], Source.Imported);
        Merged = new ComponentHistory(Periods.Union([.. before.Observed, .. added.Observed]), outages);
        ChangesAnything = !Merged.Observed.SequenceEqual(before.Observed) || !outages.SequenceEqual(old);

        List<Period> known = [.. old.Select(outage => outage.Period)];
        NewOutages = outages.Count(outage => !known.Within(outage.Period).Any());
    }

    public ComponentHistory Merged { get; }

    public bool ChangesAnything { get; }

    public int NewOutages { get; }

    private static Outage UntilSeenUp(Outage open, ComponentHistory polled)
    {
        var down = Periods.Union(polled.Outages.Select(outage => outage.Period));
        return
            polled
                .Observed.Within(open.Period)
                .SelectMany(period => period.Without(down))
                .Where(up => up.Seconds > 0)
                .Select(up => (DateTimeOffset?)up.Start)
                .FirstOrDefault()
                is { } end
            ? new Outage(new Period(open.Period.Start, end), open.Kind)
            : open;
    }
}
