"""Which legacy code page spells a file's words best.

A table has only a few words that are not ASCII, too few for a statistical detector to tell Polish from French. So each
European code page is judged by whether it gives words of one language.
"""

import re

_WESTERN = ("äöüß", "àâçéèêëîïôùûüœ", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöé", "æøåé", "áðéíóúýþæö")
_POLISH = "ąćęłńóśźż"
_CENTRAL = (_POLISH, "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",),
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıöşü",),
    "cp852": (_POLISH,),
}
_ASIAN = ["cp932", "cp949", "gbk", "big5"]
# Unit signs, dashes and quotation marks, which the Windows code pages share.
_SIGNS = re.compile(
    rb"(?<![A-Za-z\x80-\xff])(?:[cdkm]?m[\xb2\xb3]|[\x80\x89\xa7\xa9\xae\xb1\xb7\xd7])(?![A-Za-z\x80-\xff])"
    rb"|(?<![\xc0-\xff])[\xb0\xb5\xa0\x91-\x97\x84\x85]"
)
_MISSPELT = re.compile(
    r"[a-zß-ÿа-яā-ž](?<![ŁŚŻŹĆŃĘĄČŠŽŘĚŇŤĎŮŐŰĂŞŢĐĽĹŔĞİ])[À-ÞА-Я]|[A-Za-z][А-я]|[А-я][A-Za-z]|[À-ÿ]{4}"
    r"|(?i:[ćńśź][aeiouyąęó]|[^aeiouyąęóśźłrčšžđ]ć(?![aeiou])|[aeiouy]æ|œ(?![uid])|ñ(?![aeiouáéíóú]))"
)


def best_code_page(data: bytes) -> tuple[str, bool]:
    """The likeliest code page, and whether its reading of the words is plausible."""
    words = re.findall(rb"[A-Za-z\x80-\xff]+", _SIGNS.sub(b" ", data))
    foreign = b" ".join(list(dict.fromkeys(word for word in words if not word.isascii()))[:500])
    faults = {page: _faults(foreign.decode(page, "replace"), alphabets) for page, alphabets in _ALPHABETS.items()}
    if re.search("(?i)[kwzy][a-z]*ę|ę[a-z]*[kwzy]", foreign.decode("cp1250", "replace")):
        faults["cp1252"] += 0.5  # the same byte is French ê, which seldom keeps such company
    page = min(faults, key=faults.__getitem__)
    western = foreign.decode("cp1252", "replace")
    # Names from several western languages may share a file.
    if faults[page] < 1 or (page == "cp1252" and not _faults(western, ("".join(_WESTERN),))):
        return page, True
    return _asian_code_page(data) or page, False


def _faults(words: str, alphabets: tuple[str, ...]) -> float:
    letters = [letter for letter in words.lower() if not letter.isascii()]
    strangers = min(sum(letter not in alphabet for letter in letters) for alphabet in alphabets)
    return strangers + len(_MISSPELT.findall(words))


def _asian_code_page(data: bytes) -> str | None:
    if not re.search(rb"[\x80-\xff]{4}", data):
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(data[:65536], cp_isolation=_ASIAN).best()
    return best.encoding if best else None
