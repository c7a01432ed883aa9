namespace Netfloor.Cluster.Coordination;

/// <summary>Poll results that are serialized together, to be written as one row of the queue.</summary>
/// <param name="EarliestAt">The time of the earliest result, by which the queue is ordered.</param>
/// <param name="Body">The results as one message.</param>
internal sealed record PollResultBatch(DateTimeOffset EarliestAt, byte[] Body);

/// <summary>A <see cref="PollResultBatch"/> that waits in the database for the leader.</summary>
/// <param name="Id">The id of the row, by which the leader deletes it.</param>
/// <param name="At">The time of the earliest result.</param>
/// <param name="Instance">The name of the instance that wrote the batch.</param>
/// <param name="Body">The results as one message.</param>
internal sealed record QueuedBatch(long Id, DateTimeOffset At, string Instance, byte[] Body);
