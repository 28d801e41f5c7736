"""What the name of a column suggests, in English, Italian, French or Spanish."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ..cells.angles import side_in_name, without_side

_OF = "(?:del?|della|dell|du|di|dela|dl|del|of|ofthe)?"
_SITE = (
    "(?:site|sito|sitio|place|pl|mdp|idp|obs|reference|loc|localita|localite|localidad|locality"
    "|station|city|town|village|comune|commune|citta|ville|ciudad|municipio)"
)
_EVENT = (
    "(?:event|evento|evenement|eve|evt|ev|eq|quake|earthquake|terremoto|sisma|seisme|sismo"
    "|epi|epic|epicent(?:re|er|ro|ral|rale)|hypo|hypocent(?:re|er)|origin|source)"
)
_UNIT = "(?:deg|degrees|dd|dec|decimal|gradi|wgs84|n|e)*"
_AXES = {"lat": "lat(?:itud(?:e|ine)?)?", "lon": "(?:lon(?:g(?:itud(?:e|ine)?)?)?|lng)"}
_INTENSITY = "intensi(?:ty|ta|te|dad)"
_SCALE = "(?:mcs|ems|ems98|msk|msk64|mmi|mm)"
_DEPTH = "(?:depth|dep|depdef|h|prof|profondita|profondeur|profundidad|focaldepth)"
_PEOPLE = "population|popolazione|poblacion|pop|inhabitants|abitanti|habitant(?:e?s)"
_MAGNITUDE = "(?:mag(?:nitud[eo]?)?|m)"
_BEST = "(?:pref(?:erred)?|best|def|final)"
_VULNERABILITY = "(?:vuln(?:erabili(?:ty|ta|te|dad))?)"
_USUAL = "(?:average|avg|ave|mean|pref(?:erred)?|best|int(?:ermediate)?|mid|median)"
_ZONE = "(?:utc|gmt|ut|local[e]?|iso)?"
OTHER_MAGNITUDES = ("ms", "mlh", "ml", "mb", "md", "me")  # after Mw, in this order


def _likeliest(word: str) -> str:
    """Return the pattern for the one value of a fault's attribute among its least and most."""
    return f"{_USUAL}{word}|{word}{_USUAL}"


def _qualified(word: str, qualifier: str) -> str:
    return f"{qualifier}{word}{_UNIT}|{word}{_OF}{qualifier}{_UNIT}"


# For each role, patterns for the plain form of a name, the best first. Two columns that match
# the same pattern are ambiguous; a column that matches an earlier one wins.
_NAMES: dict[str, tuple[str, ...]] = {
    "event_id": (
        f"(?!origin|source){_EVENT}(?:id|code|no|num|number)|(?:id|cod|code|codice|codigo|num|identifiant){_OF}{_EVENT}|unid",
        "event|evento|evenement|eq|earthquake|terremoto|sisma|seisme|sismo",
        "(?:origin|source)(?:id|code|no|num|number)",
    ),
    "id": ("id|publicid", "code|codice|codigo"),
    "study": ("mdpset(?:id)?",),
    "event_type": (f"{_EVENT}type|etype|t[iy]p[eo](?:{_OF}{_EVENT})?",),
    "status": ("(?:event|review|evaluation)?status",),
    **{f"site_{axis}": (_qualified(word, _SITE),) for axis, word in _AXES.items()},
    **{
        f"event_{axis}": (f"{axis}def", _qualified(word, _EVENT) + f"|{axis}0")
        for axis, word in _AXES.items()
    },
    "lat": (_AXES["lat"] + _UNIT, "y"),
    "lon": (_AXES["lon"] + _UNIT, "x"),
    "intensity_text": ("intensitytext",),
    "intensity": (
        "mdpint|mdpexpectedintensityclass|mdpexintcl|expectedintensity",
        f"(?:site|observed|obs|macroseismic|felt)?{_INTENSITY}"
        f"(?:{_SCALE}|osservata|observee|observada|macrosismica|macrosismique|alsito|site)?"
        f"|is|iobs|cdi|int|i?{_SCALE}(?:value)?|grado|degree|degre",
        "mdpexpectedintensitytxt|mdpexinttx|i",
    ),
    "place": (
        "mdpplacename|placenamepref|placename|plnamep",
        "place|locality|localita|localite|localidad|luogo|lieu|lugar|sitename|toponimo",
        "town|city|citta|ville|ciudad|comune|commune|municipio|municipality|village",
        "site|sito|sitio|location",
        f"denominazione.*|(?:nome?|nombre|name){_OF}{_SITE}|{_SITE}(?:nome?|nombre|name)",
    ),
    "own_name": ("name|nome|nom|nombre",),
    "scale": ("mdpscale|macroseismicscale|(?:intensity)?scale|scala|echelle|escala",),
    "population": (
        _PEOPLE,
        f"(?:tot(?:ale?)?|resident|num|n)?(?:{_PEOPLE})(?:tot(?:ale?)?|res(?:ident[ei]?)?|legale?"
        r"|municipale|max|est|count|censo|census)?(?:\d\d|\d{4})?|residenti|residents",
    ),
    "i0": (
        "i[o0]def",
        f"i[o0]{_SCALE}?|epicentral{_INTENSITY}|{_INTENSITY}epicentrale?"
        "|macrooriginepicentralintensity|morgeicl",
    ),
    "magnitude": (
        f"magnitud[eo]?|mwdef|{_BEST}{_MAGNITUDE}|{_MAGNITUDE}{_BEST}",
        f"(?:{_EVENT}?{_MAGNITUDE})?mw|momentmagnitude",
        f"{_EVENT}?{_MAGNITUDE}|{_MAGNITUDE}(?:value|size)",
        f"(?:{_EVENT}?{_MAGNITUDE})?(?:{'|'.join(OTHER_MAGNITUDES)})",
        r"mag(?:nitud[eo]?)?(?:val(?:ue)?)?\d",
    ),
    "magnitude_type": (f"m(?:ag(?:nitude)?)?(?:type|scale)|t[iy]p[eo]{_OF}mag(?:nitud[eo]?)?",),
    "setting": ("(?:tectonic)?setting|tectonicregion(?:type)?|trt",),
    "survey": ("survey(?:type|kind)?",),
    "responses": ("(?:n|no|num|number)?(?:of)?resp(?:onses)?|risposte|reportcount",),
    "depth_km": (f"{_DEPTH}km", f"{_EVENT}?{_DEPTH}(?:km|miles|ft|feet)?|evdp"),
    "depth_m": (f"{_DEPTH}(?:m|meters|metres|metri|metros)",),
    "strike": (f"strike{_UNIT}|direzione|rumbo", _likeliest("strike")),
    "length_km": ("(?:rupture|fault)?(?:length|lunghezza|longueur)(?:km|m|miles)?|longitudkm",),
    "dip": (f"dip{_UNIT}", f"{_likeliest('dip')}|{_USUAL}di|dipangle|inclinazione"),
    "dip_direction": ("(?:dom)?dipdir(?:ec(?:tion)?)?|dipazimuth|immersione",),
    "top_km": ("topkm", "(?:top|upper|upperseis(?:mo)?|min)depth(?:km)?|upperseis|ztor|usd"),
    "bottom_km": ("bottomkm", "(?:bottom|lower|lowerseis(?:mo)?|max)depth(?:km)?|lowerseis|lsd"),
    "mechanism": (
        "(?:focal)?mechanism|mech|meccanismo",
        "sliptype|faulttype|kinematics?|cinematica|styleoffaulting|faultingstyle"
        "|(?:dom(?:inant)?|slip)?sense(?:dom(?:inant)?|ofslip|ofmovement)?",
    ),
    "rake": (f"rake{_UNIT}", f"{_likeliest('rake')}|{_USUAL}ra"),
    "rupture": ("rupture(?:file|path)?",),
    "fault_name": ("(?:fault|source)name", "fzname|fault|faglia"),
    "name": (
        f"{_EVENT}(?:location)?name|(?:nome|nom|nombre){_OF}{_EVENT}|epicentralarea|ax|areaepicentrale",
        "locstring|(?:flynn|flinn(?:engdahl)?|fe)?region(?:name)?|regione|area|zona|title",
    ),
    "date": (
        f"{_ZONE}{_EVENT}?(?:date|data|fecha)(?:{_OF}{_EVENT})?{_ZONE}",
        f"{_ZONE}(?:{_EVENT}|date)?(?:time|timestamp){_ZONE}"
        f"|(?:data|fecha|date)(?:ora|hora|heure){_ZONE}",
    ),
    "clock": (f"{_ZONE}(?:ora|hora|heure|hours?|hr|ho|hh){_ZONE}|minutes?|mi|mn",),
    "year": (f"{_EVENT}?(?:year|yr|yyyy|anno|annee|ano|anio)",),
    "month": (f"{_EVENT}?(?:month|mo|mese|mois|mes)",),
    "day": (f"{_EVENT}?(?:day|da|giorno|jour|dia)",),
    "class": (
        f"(?:{_VULNERABILITY}|ems(?:98)?)?clas+e?(?:di|de)?(?:{_VULNERABILITY}|ems(?:98)?)?",
        _VULNERABILITY,
    ),
    "buildings": (
        "(?:n|no|num|number|numero|total?)?(?:of|di|de)?(?:buildings|edifici(?:os)?|batiments)",
        "count|number",
    ),
    "occupants": ("(?:n|no|num|number)?(?:of)?oc+upant(?:e?s|i)",),
    "zone": ("zon[ea](?:name|id)?", "municipality|comune|commune|municipio|district|quartiere"),
}
# A remark in brackets is dropped unless it changes the meaning, as metres or radians do.
_REMARK = re.compile(r"[(\[](?!\W*(?:m|rad|met(?:er|re|r[io])s?)\W*[)\]]).*")


@lru_cache(maxsize=1)
def _patterns() -> dict[str, list[re.Pattern[str]]]:
    return {key: [re.compile(pattern) for pattern in ranks] for key, ranks in _NAMES.items()}


@lru_cache(maxsize=4096)
def meanings(name: str) -> dict[str, int]:
    """The rank of a column name for each key of `_NAMES` that it matches."""
    lower = unicodedata.normalize("NFKD", name[:100]).lower()
    if not re.search("[a-z]", lower):  # a number, as most of what is tried for a header
        return {}
    forms = [re.sub(r"[^a-z0-9]", "", form) for form in (lower, _REMARK.sub("", lower))]
    if any(side_in_name(name[:100], axis) for axis in _AXES) and re.search("(?i)lat|lon", name):
        forms.append(without_side(name[:100]).replace(" ", ""))
    for form in forms:  # "lat (epicentre)" is tried whole before it is tried as "lat"
        found = {
            key: rank
            for key, patterns in _patterns().items()
            for rank, pattern in reversed(list(enumerate(patterns)))
            if pattern.fullmatch(form)
        }
        if found:
            return found
    return {}


def header_score(names: Iterable[str], chosen: Iterable[str] = ()) -> int:
    """How much a row looks like a header: the number of different things that it names."""
    names = [name for name in names if name]
    # "I" and "M" may be data, so a name of one letter counts only if the user has given it.
    keys = {key for name in names if len(name) > 1 for key in meanings(name)}
    return len(keys | {name.lower() for name in chosen} & {name.lower() for name in names})


def is_coordinate(name: str) -> bool:
    return any(key.endswith(("lat", "lon")) for key in meanings(name))
