"""Tables of the Unicode characters for TeX's symbol and accent commands."""

from functools import cache

from sphinx_bst.tex.tokens import Token


def table(pairs: str) -> dict[Token, str]:
    r"""Parse ``name value name value`` into a dictionary, with a backslash before each name."""
    words = pairs.split()
    return {f"\\{name}": value for name, value in zip(words[::2], words[1::2], strict=True)}


TEXT_SYMBOLS = table(r"""
    # #  $ $  % %  & &  _ _  { {  } }
    aa å  AA Å  ae æ  AE Æ  oe œ  OE Œ  o ø  O Ø  l ł  L Ł  ss ß  SS SS  i ı  j ȷ  ij ĳ  IJ Ĳ
    dh ð  DH Ð  dj đ  DJ Đ  ng ŋ  NG Ŋ  th þ  TH Þ
    S §  P ¶  dag †  ddag ‡  pounds £  copyright ©  dots …  ldots …  slash /  lq ‘  rq ’
    lbrack [  rbrack ]  guillemotleft «  guillemotright »  guillemetleft «  guillemetright »
    guilsinglleft ‹  guilsinglright ›  quotedblbase „  quotesinglbase ‚
    textasciicircum ^  textasciigrave `  textasciitilde ~  textasteriskcentered *
    textbackslash \  textbar |  textbardbl ‖  textbraceleft {  textbraceright }  textbullet •
    textcelsius °C  textcent ¢  textcopyright ©  textdagger †  textdaggerdbl ‡  textdegree °
    textdiv ÷  textdollar $  textellipsis …  textemdash —  textendash –  texteuro €
    textexclamdown ¡  textgreater >  textlangle ⟨  textleftarrow ←  textless <  textminus −
    textmu µ  textnumero №  textohm Ω  textonehalf ½  textonequarter ¼  textordfeminine ª
    textordmasculine º  textparagraph ¶  textperiodcentered ·  textperthousand ‰  textpm ±
    textquestiondown ¿  textquotedbl "  textquotedblleft “  textquotedblright ”  textquoteleft ‘
    textquoteright ’  textquotesingle '  textrangle ⟩  textregistered ®  textrightarrow →
    textsection §  textservicemark ℠  textsterling £  textthreequarters ¾  texttildelow ~
    texttimes ×  texttrademark ™  textunderscore _  textvisiblespace ␣  textyen ¥
""")

#: For each accent command: its combining mark, and the character for an empty argument.
ACCENTS = {
    r"\`": ("\u0300", "`"),
    r"\'": ("\u0301", "´"),
    r"\^": ("\u0302", "^"),
    r"\~": ("\u0303", "~"),
    r"\=": ("\u0304", "¯"),
    r"\u": ("\u0306", "˘"),
    r"\.": ("\u0307", "˙"),
    r"\"": ("\u0308", "¨"),
    r"\h": ("\u0309", ""),
    r"\r": ("\u030a", "˚"),
    r"\H": ("\u030b", "˝"),
    r"\v": ("\u030c", "ˇ"),
    r"\horn": ("\u031b", ""),
    r"\d": ("\u0323", ""),
    r"\textcommabelow": ("\u0326", ""),
    r"\c": ("\u0327", "¸"),
    r"\k": ("\u0328", "˛"),
    r"\b": ("\u0331", "ˍ"),
    r"\t": ("\u0361", ""),
}

#: The glyphs at codes 0 to 31 of TeX's text fonts, where Unicode has control characters.
FONT_SLOTS = dict(enumerate([*"ΓΔΘΛΞΠΣΥΦΨΩ", "ff", "fi", "fl", "ffi", "ffl", *"ıȷ`´ˇ˘¯˚¸ßæœøÆŒØ"]))
#: The accent commands by the code of their glyph in those fonts.
ACCENT_SLOTS = {
    18: r"\`", 19: r"\'", 20: r"\v", 21: r"\u", 22: r"\=", 23: r"\r", 24: r"\c", 94: r"\^",
    95: r"\.", 125: r"\H", 126: r"\~", 127: r"\"",
}  # fmt: skip

#: Unicode's Dingbats block has the order of the font Zapf Dingbats, except for these symbols.
_DINGBATS_ELSEWHERE = {
    37: "☎", 42: "☛", 43: "☞", 72: "★", 108: "●", 110: "■", 115: "▲", 116: "▼", 117: "◆", 119: "◗",
    **dict(enumerate("♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩", 168)), 213: "→", 214: "↔", 215: "↕",
}  # fmt: skip

#: The accents of the Cyrillic encodings. Databases often mean macros of their own by these names.
CYRILLIC_ACCENTS = {r"\U": "\u0306", r"\C": "\u030f", r"\f": "\u0311"}
#: The small letters of Church Slavonic, as they are written after \cyrchar.
_OLD_CYRILLIC = table("""
    cyromega ѡ  cyriote ѥ  cyrlyus ѧ  cyriotlyus ѩ  cyriotbyus ѭ  cyrksi ѯ  cyrpsi ѱ  cyruk ѹ
    cyromegarnd ѻ  cyromegatitlo ѽ  cyrot ѿ  cyrkoppa ҁ  cyrthousands ҂
    cyrhundredthousands \u0488  cyrmillions \u0489
""")
#: The exporters that write \cyrchar use these names, after Elz, for phonetic letters.
_PHONETIC = """
    xh ħ  trna ɐ  trnsa ɒ  openo ɔ  rtld ɖ  schwa ə  pgamma ɣ  pbgam ɤ  trnh ɥ  btdl ɬ  rtll ɭ
    trnm ɯ  trnmlr ɰ  ltlmr ɱ  ltln ɲ  rtln ɳ  clomeg ɷ  trnr ɹ  trnrl ɺ  rttrnr ɻ  rl ɼ  rtlr ɽ
    fhr ɾ  rtls ʂ  esh ʃ  trnt ʇ  rtlt ʈ  pupsil ʊ  pscrv ʋ  invv ʌ  invw ʍ  trny ʎ  rtlz ʐ  yogh ʒ
    glst ʔ  reglst ʕ  inglst ʖ  dyogh ʤ  tesh ʧ  verts ˈ  verti ˌ  lmrk ː  hlmrk ˑ  reapos ‛
"""


def dingbat(code: int) -> str:
    """Return the character at `code` in the font Zapf Dingbats, or "" if it has none there."""
    if code in _DINGBATS_ELSEWHERE:
        return _DINGBATS_ELSEWHERE[code]
    if 33 <= code <= 126:
        return chr(0x2701 + code - 33)
    return chr(0x2761 + code - 161) if 161 <= code <= 254 else ""


@cache
def rare_symbols() -> dict[Token, str]:
    """Return the symbols of textcomp, tipa, and the Greek and Cyrillic encodings."""
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    spellings = get_builtin_uni2latex_dict().items()
    return {
        **{name: chr(code) for code, name in spellings if name[1:].isalpha() and code > 0xA0},
        **{name.upper(): letter.upper() for name, letter in _OLD_CYRILLIC.items()},
        **_OLD_CYRILLIC,
        **{rf"\Elz{name[1:]}": letter for name, letter in table(_PHONETIC).items()},
    }
