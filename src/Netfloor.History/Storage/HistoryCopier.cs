using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>How many of each the target has gained.</summary>
internal readonly record struct HistoryCopyCounts(long Observations, long Links, long Components)
{
    public bool IsEmpty => this == default;
}

/// <summary>Copies a history from one database into another, within a transaction of each. Doing it twice changes nothing.</summary>
internal sealed class HistoryCopier(Database source, Database target)
{
    private const int PageSize = 10_000;
    private readonly HistoryWriter _writes = new(target);

    /// <param name="beforeObservations">Called if the target is to gain any, and may refuse.</param>
    /// <exception cref="HistoryException">Each has observations that the other lacks.</exception>
    public HistoryCopyCounts Run(Action beforeObservations)
    {
        var (observations, isBehind) = CopyEvents(beforeObservations);
        var (theirs, ours) = (source.ReadTopology(), target.ReadTopology());

        // What the target has learnt since an earlier copy stands.
        var links = (
            isBehind
                ? theirs.Links.ExceptBy(ours.Links.Select(link => link.Name), link => link.Name)
                : theirs.Links.Except(ours.Links)
        ).ToList();
        _writes.Apply(links.Select(link => new LinkStored(link)));
        _writes.Apply(
            theirs
                .DeviceNames.Where(name => !isBehind || !ours.DeviceNames.ContainsKey(name.Key))
                .Select(name => new DeviceNamed(name.Key, name.Value))
        );
        if (!isBehind && (observations > 0 || source.ReadHeartbeat() > target.ReadHeartbeat()))
        {
            target.WriteSetting("heartbeat", source.ReadHeartbeat());
        }

        if (Engines(target).Count == 0)
        {
            Engines(source).ForEach(setting => target.WriteSetting(setting.Name, setting.Value));
        }

        var known = target.ReadComponentIds().Values.ToHashSet();
        return new HistoryCopyCounts(
            observations,
            links.Count,
            source.ReadComponentIds().Count(entry => CopyRecords(entry.Key, entry.Value, known.Contains(entry.Value)))
        );
    }

    private static List<(string Name, string Value)> Engines(Database database) =>
        database.Query("SELECT name, CAST(value AS TEXT) FROM setting WHERE name LIKE 'engine%'", row =>
            (row.GetString(0), row.GetString(1))
        );

    private static IEnumerable<(long At, string Body)> Events(Database database)
    {
        const string Page = "SELECT id, at, body FROM event WHERE id > $1 ORDER BY id LIMIT $2";
        for (
            var after = 0L;
            database.Query(
                Page,
                row => (Id: row.GetInt64(0), At: row.GetInt64(1), Body: row.GetString(2)),
                after,
                PageSize
            )
                is [.., var last] page;
            after = last.Id
        )
        {
            foreach (var (_, at, body) in page)
            {
                yield return (at, body);
            }
        }
    }

    private static List<object?[]> Rows(Database database, string table, long component) =>
        database.Query(
            $"SELECT * FROM {table} WHERE component = $1",
            row => Enumerable.Range(0, row.FieldCount).Select(i => (object?)row.GetInt64(i)).ToArray(),
            component
        );

    // Observations are judged in their order, so one history must be the start of the other.
    private (long Added, bool IsSourceBehind) CopyEvents(Action beforeFirst)
    {
        using var theirs = Events(source).GetEnumerator();
        foreach (var ours in Events(target))
        {
            if (!theirs.MoveNext())
            {
                return (0, true);
            }

            if (theirs.Current != ours)
            {
                throw new HistoryException(
                    "both databases have polls that the other lacks, and those cannot be merged. Migrate into an empty database, "
                        + "or carry the outages over with 'history export --observed' and 'history import'."
                );
            }
        }

        var added = 0L;
        while (theirs.MoveNext())
        {
            if (added++ == 0)
            {
                beforeFirst();
            }

            target.ExecuteStatement(HistoryWriter.AddEvent, theirs.Current.At, theirs.Current.Body);
        }

        return (added, false);
    }

    private bool CopyRecords(long sourceId, ComponentId component, bool isKnown)
    {
        var (id, hasChanged) = (_writes.IdOf(component), !isKnown);
        foreach (
            var (table, put) in new[]
            {
                ("observation", HistoryWriter.PutObservation),
                ("outage", HistoryWriter.PutOutage),
            }
        )
        {
            var ours = (isKnown ? Rows(target, table, id) : []).Select(row => (row[1], row[2])).ToHashSet();
            foreach (
                var row in Rows(source, table, sourceId)
                    .Where(row =>
                        !isKnown || ((long)row[2]! != (long)Source.Imported && !ours.Contains((row[1], row[2])))
                    )
            )
            {
                (row[0], hasChanged) = (id, true);
                target.ExecuteStatement(put, row);
            }
        }

        // Imported records must not overlap, and the target may have had more imported since.
        if (
            isKnown
            && new ImportMerge(
                target.ReadHistory(component, Source.Imported),
                source.ReadHistory(component, Source.Imported),
                () => ComponentHistory.Empty
            )
                is { ChangesAnything: true } merge
        )
        {
            _writes.ReplaceImported(component, merge.Merged);
            return true;
        }

        return hasChanged;
    }
}
