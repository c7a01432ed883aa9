namespace Netfloor.History.Storage;

/// <summary>Merges one component's newly imported records with those that were imported before.</summary>
/// <remarks>
/// Merging the same records again changes nothing. The end of an open outage is only a guess, so it gives way to a
/// record of the repair, and to a poll that found the component up.
/// </remarks>
internal sealed class ImportMerge
{
    /// <param name="existing">The records that were imported before.</param>
    /// <param name="added">The records that are being imported.</param>
    /// <param name="readPolled">Reads netfloor's own polled history. It is only called for an open outage.</param>
    public ImportMerge(ComponentHistory existing, ComponentHistory added, Func<ComponentHistory> readPolled)
    {
        var addedOutages = added.Outages.Select(outage => outage.IsOpen ? CloseIfSeenUp(outage, readPolled()) : outage);
        List<Outage> all = [.. existing.Outages, .. addedOutages];
        var outages = Outages.Merge([.. all.Where(outage => !IsSupersededByRepair(outage, all))], Source.Imported);
        Merged = new ComponentHistory(Periods.Union([.. existing.Observed, .. added.Observed]), outages);
        ChangesAnything = !Merged.Observed.SequenceEqual(existing.Observed) || !outages.SequenceEqual(existing.Outages);

        var existingPeriods = existing.Outages.Select(outage => outage.Period).ToList();
        NewOutages = outages.Count(outage => !existingPeriods.Within(outage.Period).Any());
    }

    public ComponentHistory Merged { get; }

    public bool ChangesAnything { get; }

    /// <summary>The number of merged outages that touch none of the existing ones.</summary>
    public int NewOutages { get; }

    private static bool IsSupersededByRepair(Outage outage, List<Outage> all) =>
        outage.IsOpen
        && all.Any(other => !other.IsOpen && other.Period.Start == outage.Period.Start && other.Period.Seconds > 0);

    private static Outage CloseIfSeenUp(Outage open, ComponentHistory polled)
    {
        var downtime = Periods.Union(polled.Outages.Select(outage => outage.Period));
        foreach (var uptime in polled.Observed.Within(open.Period).SelectMany(period => period.Without(downtime)))
        {
            if (uptime.Seconds > 0)
            {
                return new Outage(new Period(open.Period.Start, uptime.Start), open.Kind);
            }
        }

        return open;
    }
}
