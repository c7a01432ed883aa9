using Netfloor.Reliability;

namespace Netfloor.History.Storage;

/// <summary>How many observations, links and components a copy has added to the target or changed there.</summary>
internal readonly record struct HistoryCopyCounts(long Observations, long Links, long Components)
{
    public bool IsEmpty => this == default;
}

/// <summary>Copies a history from one database into another, for a migration or a backup.</summary>
/// <remarks>The caller holds a transaction on each database. Repeating a copy changes nothing.</remarks>
internal sealed class HistoryCopier(Database source, Database target)
{
    // The observation and outage tables both begin with these columns, and all their columns are integers.
    private const int ComponentColumn = 0;
    private const int StartColumn = 1;
    private const int SourceColumn = 2;

    private readonly HistoryWriter _writer = new(target);

    /// <summary>Copies whatever the target lacks.</summary>
    /// <param name="beforeFirstObservation">
    /// Runs before the first observation is added, and may throw to refuse.
    /// </param>
    /// <exception cref="HistoryException">Each database has observations that the other lacks.</exception>
    public HistoryCopyCounts Run(Action? beforeFirstObservation = null)
    {
        var (observations, isTargetAhead) = CopyEvents(beforeFirstObservation);
        var links = CopyTopology(isTargetAhead);
        if (!isTargetAhead && (observations > 0 || source.ReadHeartbeat() > target.ReadHeartbeat()))
        {
            target.WriteSetting(SettingTable.Heartbeat, source.ReadHeartbeat());
        }

        CopySnmpEngines();
        var components = CopyComponents();
        return new HistoryCopyCounts(observations, links, components);
    }

    private static List<(string Name, string Value)> ReadEngineSettings(Database database) =>
        database.Query("SELECT name, CAST(value AS TEXT) FROM setting WHERE name LIKE 'engine%'", row =>
            (row.GetString(0), row.GetString(1))
        );

    private static List<object?[]> ReadRows(Database database, string table, long componentId) =>
        database.Query(
            $"SELECT * FROM {table} WHERE component = $1",
            row => Enumerable.Range(0, row.FieldCount).Select(i => (object?)row.GetInt64(i)).ToArray(),
            componentId
        );

    private static (long Start, long Source) GetKey(object?[] row) =>
        ((long)row[StartColumn]!, (long)row[SourceColumn]!);

    // Observations are evaluated in order, so one event log must be a prefix of the other.
    private (long Added, bool IsTargetAhead) CopyEvents(Action? beforeFirst)
    {
        using var sourceEvents = source.ReadEvents(afterId: 0).GetEnumerator();
        foreach (var targetEvent in target.ReadEvents(afterId: 0))
        {
            if (!sourceEvents.MoveNext())
            {
                return (Added: 0, IsTargetAhead: true);
            }

            if (sourceEvents.Current.At != targetEvent.At || sourceEvents.Current.Json != targetEvent.Json)
            {
                throw new HistoryException(
                    "both databases have polls that the other lacks, and those cannot be merged. "
                        + "Migrate into an empty database, "
                        + "or carry the outages over with 'history export --observed' and 'history import'."
                );
            }
        }

        var added = 0L;
        while (sourceEvents.MoveNext())
        {
            if (added == 0)
            {
                beforeFirst?.Invoke();
            }

            target.ExecuteStatement(HistoryWriter.InsertEvent, sourceEvents.Current.At, sourceEvents.Current.Json);
            added++;
        }

        return (added, IsTargetAhead: false);
    }

    /// <summary>
    /// Copies links and device names. A target that is ahead keeps its own, and gains only missing ones.
    /// </summary>
    /// <returns>The number of links written.</returns>
    private int CopyTopology(bool isTargetAhead)
    {
        var sourceTopology = source.ReadTopology();
        var targetTopology = target.ReadTopology();
        var links = isTargetAhead
            ? sourceTopology.Links.ExceptBy(targetTopology.Links.Select(link => link.Name), link => link.Name).ToList()
            : sourceTopology.Links.Except(targetTopology.Links).ToList();
        _writer.Apply(links.Select(link => new LinkStored(link)));

        var devices = sourceTopology.DeviceNames.Where(device =>
            !isTargetAhead || !targetTopology.DeviceNames.ContainsKey(device.Key)
        );
        _writer.Apply(devices.Select(device => new DeviceNamed(device.Key, device.Value)));
        return links.Count;
    }

    private void CopySnmpEngines()
    {
        if (ReadEngineSettings(target).Count > 0)
        {
            return;
        }

        foreach (var (name, value) in ReadEngineSettings(source))
        {
            target.WriteSetting(name, value);
        }
    }

    /// <returns>The number of components that are new to the target, or whose records there have changed.</returns>
    private int CopyComponents()
    {
        var inTarget = target.ReadComponentIds().Values.ToHashSet();
        var changed = 0;
        foreach (var (sourceId, component) in source.ReadComponentIds())
        {
            var isNew = !inTarget.Contains(component);
            var targetId = _writer.GetOrAddComponentId(component);
            var copiedRows = CopyRows("observation", HistoryWriter.UpsertObservation, sourceId, targetId, isNew);
            copiedRows += CopyRows("outage", HistoryWriter.UpsertOutage, sourceId, targetId, isNew);
            var hasMergedImports = !isNew && MergeImportedRecords(component);
            if (isNew || copiedRows > 0 || hasMergedImports)
            {
                changed++;
            }
        }

        return changed;
    }

    /// <summary>Copies all rows of a new component, or else the missing rows that were not imported.</summary>
    /// <returns>The number of rows copied.</returns>
    private int CopyRows(string table, string upsert, long sourceId, long targetId, bool isNewComponent)
    {
        var rows = ReadRows(source, table, sourceId);
        if (!isNewComponent)
        {
            var targetKeys = ReadRows(target, table, targetId).Select(GetKey).ToHashSet();
            rows.RemoveAll(row => GetKey(row).Source == (long)Source.Imported || targetKeys.Contains(GetKey(row)));
        }

        foreach (var row in rows)
        {
            row[ComponentColumn] = targetId;
            target.ExecuteStatement(upsert, row);
        }

        return rows.Count;
    }

    /// <summary>
    /// Merges imported records, because they must not overlap any that the target has imported since.
    /// </summary>
    /// <returns>Whether the target changed.</returns>
    private bool MergeImportedRecords(ComponentId component)
    {
        var merge = new ImportMerge(
            target.ReadHistory(component, Source.Imported),
            source.ReadHistory(component, Source.Imported),
            readPolled: () => ComponentHistory.Empty
        );
        if (merge.ChangesAnything)
        {
            _writer.ReplaceImported(component, merge.Merged);
        }

        return merge.ChangesAnything;
    }
}
