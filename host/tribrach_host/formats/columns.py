"""Which column of a point list holds what, from its header or from letters such as PENZD."""

import re
import unicodedata

from tribrach_host.errors import UserError

ROLES = {"P": "point id", "E": "easting", "N": "northing", "Z": "height", "D": "code"}
SKIP = "S"
ASK = (
    "give the order with --columns, such as PENZD or PNEZD "
    "(P point, E east, N north, Z height, D code, S a column to skip)"
)

# For each role, groups of names. Where two columns claim a role, the earlier group wins.
_SYNONYMS = {
    "P": (
        "p pt pnt point points pid pn pno pnr ptid ptno ptnr ptnum ptname ptnumber pntid pntno "
        "pointid pointno pointnr pointnum pointname pointnumber punkt pkt pktnr pktnummer pktname "
        "punktid punktnr punktname punktnummer punktbezeichnung punktkennzeichen pnum",
        "id",
        "name no nr num number nummer",
        "station stn label mark bezeichnung benchmark bm festpunkt",
    ),
    "E": ("e east easting eastings o ost osten ostwert r re rw rechts rechtswert",),
    "N": ("n north northing northings nord norden nordwert ho hw hoch hochwert",),
    "Z": (
        "h z el elv elev elevation height ht hgt rl reducedlevel level alt altitude hohe hoehe "
        "hohenwert hoehenwert kote orthoheight orthometricheight orthoht",
    ),
    "D": (
        "code codes pointcode ptcode featurecode fieldcode punktcode pktcode kode objektcode",
        "d desc descr description rawdescription pointdescription beschreibung punktart art",
        "fulldescription feature",
    ),
}
_NAMES = {
    name: (role, rank)
    for role, groups in _SYNONYMS.items()
    for rank, names in enumerate(groups)
    for name in names.split()
}
# Words that may stand beside a coordinate's name without changing its meaning.
_FILLER = re.compile(
    r"[xy]|grid|local|lokal|coord(inate)?s?|koord(inate)?n?|wert|value|point|punkt|in|m|u|uber|"
    r"n?hn|nn|msl|aod|ahd|(utm|gk|etrs|lv|dhhn|navd|nad|osgb|mga|epsg)\d*n?|\d\d+"
)
_UNITS = {
    "usft": r"us ?(survey )?(ft|feet|foot)|(ft|feet|foot) ?us|survey (ft|feet|foot)|sft",
    "ft": r"(int(l|ernational)? |i)?(ft|feet|foot)|fuss",
    "mm": r"mm|millimet(er|re)s?",
    "cm": r"cm|[cz]entimet(er|re)s?",
    "km": r"km|kilomet(er|re)s?",
    "m": r"m|met(er|re)[sn]?",
    "other": r"deg(rees?)?|grad|gon|dms|yds?|yards?|inch(es)?|links?|chains?|dm",
}
_UNIT_WORDS = {unit: re.compile(rf"\b({names})\b") for unit, names in _UNITS.items()}
_PRECISION = re.compile(r"\b(sd|sigma|std|dev|rms|prec|accura|err|resid|genau|\u03c3)")
_NO_HEIGHT = re.compile(
    r"\b(s[denhxyz]|sig|std|dev|prec|acc|genau|qual|err|cq|dat|time|zeit|lat|lon|dist|scale|"
    r"chainage|offset|weight|d[enhxyz]\b|.?rms|.?dop)"
)
_REMARK = re.compile(r"^(notes?|remarks?|comments?|bemerkung(en)?|date|datum|time|zeit|units?)\b")
_GRID = re.compile(
    r"(cs|crs|srs|epsg|srid|projection|coord(inate)?(reference)?system|koordinatensystem)(name|code)?"
)


def _words(title: str) -> str:
    title = re.sub(r"(?i)\bh[^\x00-\x7f]{1,2}he", "hohe", title)  # Höhe in any code page
    title = re.sub(r"(?i)^n ?°|(?<=\w) ?#", " no", title).replace("°", " deg")
    plain = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title))
    plain = re.sub("[\u0300-\u036f]", "", plain).casefold().replace("u.s.", "us ")
    return " ".join(re.findall(r"[^\W_]+", plain))


def unit_of(title: str) -> str | None:
    """The unit that a column's title names, or "other" for one that is not supported."""
    words = _words(title)
    return next((unit for unit, name in _UNIT_WORDS.items() if name.search(words)), None)


def is_unit(cell: str) -> bool:
    return any(name.fullmatch(_words(cell)) for name in _UNIT_WORDS.values())


def _name(title: str) -> str:
    """The title as a key of _NAMES, "x" or "y"; otherwise something else."""
    if title == "#":
        return "no"
    if _PRECISION.search(_words(title)):
        return ""
    for text in (title, re.sub(r"\(.*?\)|\[.*?\]", " ", title)):
        words = _words(text)
        if (joined := words.replace(" ", "")) in _NAMES:
            return joined
        if unit := unit_of(text):
            words = _UNIT_WORDS[unit].sub("", words)
        rest = [word for word in words.split() if not _FILLER.fullmatch(word)]
        if "".join(rest) in _NAMES:
            return "".join(rest)
        if rest and all(word in _NAMES for word in rest) and len({_NAMES[w] for w in rest}) == 1:
            return rest[0]
        if not rest and (axes := {"x", "y"} & set(words.split())):
            return min(axes)
    return ""


def join_titles(words: list[str]) -> list[str]:
    """The titles of a header separated by blanks, where "Point No" and "East (m)" are one each."""
    titles: list[str] = []
    for word in words:
        last = titles[-1] if titles else ""
        unclosed = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        one_name = len(word) > 1 and _words(last + word).replace(" ", "") in _NAMES
        if len(titles) == 1 and _name(word) == "code":
            one_name = False  # "Punkt Code Rechts Hoch" starts with two columns
        if last and (unclosed or one_name or word[:1] in ("(", "[") or is_unit(word)):
            titles[-1] += " " + word
        else:
            titles.append(word)
    return titles


def is_header(titles: list[str]) -> bool:
    """Whether the cells name two plan axes, clearly or not."""
    names = {_name(title) for title in titles if len(title) < 80}
    roles = {_NAMES[name][0] for name in names if name in _NAMES}
    return {"E", "N"} <= roles or {"x", "y"} <= names or ("E" in roles and "h" in names)


def is_height_header(titles: list[str]) -> bool:
    """Whether the cells name an id and a height, and nothing that could be a position."""
    roles = [(role_of(title) or ("",))[0] for title in titles if title and not is_remark(title)]
    return set(roles) - {"D"} == {"P", "Z"}


def is_remark(title: str) -> bool:
    return bool(_REMARK.search(_words(title)) or _PRECISION.search(_words(title)))


def names_grid(title: str) -> bool:
    """Whether the column gives each row's coordinate system."""
    return bool(_GRID.fullmatch(_words(title).replace(" ", "")))


def is_geographic(titles: list[str]) -> bool:
    words = {word for title in titles for word in _words(title).split()}
    return bool(words & {"lat", "latitude"} and words & {"lon", "long", "lng", "longitude"})


def axes(order: dict[str, int]) -> str:
    """The two roles whose numbers make a row a point."""
    return "EN" if "E" in order else "ZZ"


def role_of(title: str) -> tuple[str, int] | None:
    """(role, rank) of a title. Of two titles with one role, the lower rank is meant."""
    return _NAMES.get(_name(title))


def names_units(title: str) -> bool:
    """Whether the column gives each row's unit."""
    return title.casefold() in ("unit", "units", "einheit")


def may_be_height(title: str) -> bool:
    return not _name(title) and not _NO_HEIGHT.search(_words(title))


def from_header(titles: list[str]) -> dict[str, int]:
    """The column of each role. Raises ValueError where the header leaves a doubt."""
    names = [_name(title) for title in titles]
    claims = [_NAMES.get(name) for name in names]
    if ("N", 0) not in claims and "h" in names and any(name[:1] == "r" for name in names):
        east = names[claims.index(("E", 0))] if ("E", 0) in claims else ""
        if east[:1] == "r":  # beside Rechtswert, H is Hochwert
            claims[names.index("h")] = ("N", 0)
    columns = {}
    for role, meaning in ROLES.items():
        found = sorted((c[1], i) for i, c in enumerate(claims) if c and c[0] == role)
        if len(found) > 1 and found[0][0] == found[1][0] and role != "D":
            first, second = (titles[i] for _, i in found[:2])
            raise ValueError(f"both {first!r} and {second!r} may be the {meaning}")
        if found:
            columns[role] = found[0][1]
    if not {"E", "N"} <= columns.keys() and {"x", "y"} <= set(names):
        raise ValueError("X is east in some countries and north in others")
    for role in "" if is_height_header(titles) else "EN":
        if role not in columns:
            raise ValueError(f"no column is named as the {ROLES[role]}")
    unknown = (t for t, claim in zip(titles, claims, strict=True) if not claim and not is_remark(t))
    if "P" not in columns and next(unknown, None) is not None:
        raise ValueError(f"no column is named as the {ROLES['P']}")
    return columns


def from_letters(letters: str) -> dict[str, int]:
    order = re.sub(r"[\s,;]", "", letters.upper()).translate(str.maketrans("HC-_", "ZDSS"))
    used = order.replace(SKIP, "")
    enough = {"E", "N"} <= set(used) or set(used) - {"D"} == {"P", "Z"}
    if len(set(used)) < len(used) or not enough or not set(used) <= ROLES.keys():
        raise UserError(
            f"--columns {letters} needs E and N, or P and Z, and no letter twice: {ASK}"
        )
    return {role: order.index(role) for role in used}
