namespace Netfloor.History.Postgres;

/// <summary>The keys of the PostgreSQL advisory locks that netfloor takes. Each starts with "NFLR" in ASCII.</summary>
internal enum PostgresLock : long
{
    /// <summary>This lock is held while the schema is migrated.</summary>
    Schema = 0x4E464C52_01,

    /// <summary>This lock is held by a write transaction on the history.</summary>
    Write = 0x4E464C52_02,

    /// <summary>This lock is held by the cluster's leader.</summary>
    Leader = 0x4E464C52_03,
}
