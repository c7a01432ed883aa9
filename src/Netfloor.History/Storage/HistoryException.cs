namespace Netfloor.History;

/// <summary>The history's storage failed or cannot be used. The message is meant for the operator.</summary>
public sealed class HistoryException(string message, Exception? cause = null) : Exception(message, cause);
