using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Splits text in the Graphviz DOT language into identifiers and symbols, and skips its comments.</summary>
internal sealed partial class DotTokenizer
{
    private readonly string _text;
    private readonly ProblemCollector _problems;
    private int _position;
    private int _lineAtPosition = 1;
    private int _tokenCount;
    private string _token = "";
    private TokenKind _kind;

    public DotTokenizer(string text, ProblemCollector problems)
    {
        _text = text;
        _problems = problems;
        Advance();
    }

    private enum TokenKind
    {
        End,
        Symbol,
        Word,

        /// <summary>A string in double quotes or angle brackets, which is never a keyword.</summary>
        Quoted,
    }

    /// <summary>Gets the line of the next token.</summary>
    public int Line { get; private set; }

    public bool IsAtEnd => _kind == TokenKind.End;

    public bool IsAtIdentifier => _kind is TokenKind.Word or TokenKind.Quoted;

    /// <summary>Returns whether the next token is this symbol or keyword. Keywords ignore letter case.</summary>
    public bool IsAt(string expected) =>
        _kind != TokenKind.Quoted && _token.Equals(expected, StringComparison.OrdinalIgnoreCase);

    /// <summary>Consumes the next token if it is this symbol or keyword, and returns whether it was.</summary>
    public bool TrySkip(string expected)
    {
        if (!IsAt(expected))
        {
            return false;
        }

        Advance();
        return true;
    }

    public void Expect(string symbol)
    {
        if (!TrySkip(symbol))
        {
            throw CreateSyntaxError($"'{symbol}'");
        }
    }

    /// <summary>Reads a name or a value, which may consist of several strings that are joined by "+".</summary>
    public string ReadIdentifier()
    {
        var parts = new List<string>();
        do
        {
            if (!IsAtIdentifier)
            {
                throw CreateSyntaxError("a name");
            }

            parts.Add(_token);
            Advance();
        } while (TrySkip("+"));

        return string.Concat(parts);
    }

    public InputException CreateSyntaxError(string expected) =>
        _problems.Fatal(
            Line,
            $"this is not valid DOT: {expected} is expected, and not {(IsAtEnd ? "the end" : Spelling.Quote(_token))}",
            "Check the brackets, and put double quotes around names with a '-', '.' or '/'"
        );

    // An HTML string is enclosed in angle brackets, which nest. Any other single character is a symbol.
    // Graphviz reads leaf-1 as the two nodes leaf and -1. That is never meant, so here a number cannot touch a name.
    [GeneratedRegex(
        """
            \G(?>\s+|\#.*|//.*|/\*[\s\S]*?\*/)*
            (?<token>
                "(?<quoted>(?>[^"\\]+|\\[\s\S])*)"
              | <(?<quoted>(?>[^<>]+|(?<open><)|(?<-open>>))*)(?(open)(?!))>
              | (?<word>(?<![\w.])-?(?>[0-9]*\.[0-9]+|[0-9]+\.?)(?!\w) | [\w\u00A1-\uFFFF]+)
              | -- | -> | \S | \z
            )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex TokenRegex();

    private void Advance()
    {
        var match = TokenRegex().Match(_text, _position);
        var token = match.Groups["token"];
        Line = _lineAtPosition + _text.AsSpan(_position, token.Index - _position).Count('\n');
        _lineAtPosition = Line + token.ValueSpan.Count('\n');
        _position += match.Length;
        _tokenCount++;
        InputLimits.Check(_tokenCount, InputLimits.MaxValues, "names and symbols", _problems, Line);

        if (match.Groups["quoted"] is { Success: true } quoted)
        {
            _kind = TokenKind.Quoted;
            _token = quoted.Value.Replace("\\\n", "").Replace("\\\"", "\"");
            return;
        }

        _token = token.Value;
        _kind = _token switch
        {
            "" => TokenKind.End,
            _ when match.Groups["word"].Success => TokenKind.Word,
            _ => TokenKind.Symbol,
        };
        if (_token is "\"" or "<" || (_token == "/" && _text.AsSpan(_position) is ['*', ..]))
        {
            throw _problems.Fatal(Line, "a string or a comment in this DOT is not closed", "Close it");
        }
    }
}
