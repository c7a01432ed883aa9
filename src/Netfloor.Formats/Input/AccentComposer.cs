using System.Text;

namespace Netfloor.Formats.Input;

/// <summary>
/// Joins letters with the combining accents that follow them (Unicode composition, NFC), so that a name is the same
/// whether it was saved composed or, as on a Mac, decomposed.
/// </summary>
/// <remarks>
/// .NET normalizes Unicode only with ICU, and netfloor runs without ICU. The table here covers the Latin, Greek and
/// Cyrillic letters of Europe.
/// </remarks>
internal static class AccentComposer
{
    // Each string is a run of pairs: a base letter, and then that letter with the accent.
    private static readonly Dictionary<char, string> LetterPairsByAccent = new()
    {
        ['\u0300'] = "AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝ",
        ['\u0301'] = "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźΑΆΕΈΗΉΙΊΟΌΥΎΩΏαάεέηήιίοόυύωώГЃКЌгѓкќ",
        ['\u0302'] = "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        ['\u0303'] = "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        ['\u0304'] = "AĀaāEĒeēIĪiīOŌoōUŪuū",
        ['\u0306'] = "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуў",
        ['\u0307'] = "CĊcċEĖeėGĠgġIİZŻzż",
        ['\u0308'] = "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії",
        ['\u030A'] = "AÅaåUŮuů",
        ['\u030B'] = "OŐoőUŰuű",
        ['\u030C'] = "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        ['\u0326'] = "SȘsșTȚtț",
        ['\u0327'] = "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        ['\u0328'] = "AĄaąEĘeęIĮiįUŲuų",
    };

    public static string ComposeAccents(this string text)
    {
        if (!text.AsSpan().ContainsAnyInRange('\u0300', '\u0328'))
        {
            return text;
        }

        var composed = new StringBuilder();
        foreach (var character in text)
        {
            if (composed.Length > 0 && FindAccentedLetter(composed[^1], character) is { } accented)
            {
                composed[^1] = accented;
            }
            else
            {
                composed.Append(character);
            }
        }

        return composed.ToString();
    }

    private static char? FindAccentedLetter(char letter, char accent)
    {
        if (!LetterPairsByAccent.TryGetValue(accent, out var pairs))
        {
            return null;
        }

        var index = pairs.IndexOf(letter);
        var isBaseLetter = index >= 0 && index % 2 == 0;
        return isBaseLetter ? pairs[index + 1] : null;
    }
}
