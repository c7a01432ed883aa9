using Netfloor.Snmp;

namespace Netfloor.Discovery.Tables;

/// <summary>One row of an SNMP table that has been walked, with its values by column number.</summary>
/// <param name="index">The index that identifies the row.</param>
/// <param name="columns">The numbers of the columns that were walked.</param>
internal sealed class MibRow(Oid index, uint[] columns)
{
    private readonly SnmpValue[] _values = new SnmpValue[columns.Length];

    public ReadOnlySpan<uint> Index => index.Arcs;

    /// <summary>
    /// The index exactly as the agent gave it. It differs from <see cref="Index"/> where the walk ignored a part of
    /// the index, such as an LLDP time mark.
    /// </summary>
    public Oid RawIndex
    {
        get => field ?? index;
        set;
    }

    /// <summary>The index as an integer, or null unless it is a single number.</summary>
    public int? IntegerIndex => Index is [<= int.MaxValue and var number] ? (int)number : null;

    /// <summary>The value in a column. If the row lacks it, <see cref="SnmpValue.Exists"/> is false.</summary>
    public SnmpValue this[uint column]
    {
        get => _values[Array.IndexOf(columns, column)];
        set => _values[Array.IndexOf(columns, column)] = value;
    }

    /// <summary>Returns the full OIDs and values of some columns, so that a later GET can check them again.</summary>
    /// <param name="entry">The OID of the table's entry, which the column numbers follow.</param>
    /// <param name="wantedColumns">The columns to return. Those that the row lacks are left out.</param>
    public VarBind[] GetVarBinds(Oid entry, params uint[] wantedColumns) =>
        [
            .. wantedColumns
                .Where(column => this[column].Exists)
                .Select(column => new VarBind(entry.Append([column, .. RawIndex.Arcs]), this[column])),
        ];

    public string? GetText(uint column) => DeviceText.DecodeText(this[column]);

    /// <summary>Returns the value in a column, or null unless it is a non-negative 32-bit integer.</summary>
    public int? GetNumber(uint column)
    {
        var number = this[column].Number;
        return number is >= 0 and <= int.MaxValue ? (int)number : null;
    }
}
