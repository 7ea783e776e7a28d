"""What a driller's description of a layer says, in Portuguese or English."""

import re

from abalo.core.text import fold

# Massapê is a clay of the Northeast; vasa, lodo and lama are muds.
_CLAY = re.compile(
    r"\b(argilas?|arg|clays?|massape|vasa|lodo|lama|mud)\b"
    r"|^(argilo|(camada|solo|material|sedimento|aterro|deposito) (\w+ )?argil\w+)|\bclayey (soil|fill|layer)"
)
_OTHER_SOIL_FIRST = re.compile(r"\b(areias?|siltes?|pedregulhos?|cascalhos?)\b.*\b(argilas?|arg)\b")
_MINOR_PART = re.compile(r" (com|c|with|w) ")
_DENIED = re.compile(r"\b(nao|sem|non|not|no) \w+")
_SPECIAL = {
    "peat": r"turfas?|turfos[ao]s?|peat|peaty",
    "organic-clay": r"(muito|altamente) organicas?|(very|highly) organic",
    "plastic-clay": r"(muito|altamente) plasticas?|(very|highly) plastic",
    "sensitive-clay": r"(muito|altamente) sensive(l|is)|(very|highly) sensitive|quick clay",
    "liquefiable": r"liquefa[cz]\w+|liquefiable",
    "collapsible": r"colapsive(l|is)|collapsible",
}


def is_clay(description: str) -> bool:
    """Whether clay is the main soil.

    >>> [is_clay(text) for text in ("Argila siltosa", "silty CLAY", "areia argilosa", "sand with clay")]
    [True, True, False, False]
    """
    words = fold(description)
    main = _MINOR_PART.split(words)[0]
    if main in ("aterro", "fill"):
        main = words
    return bool(_CLAY.search(main)) and not _OTHER_SOIL_FIRST.search(main)


def consistency(description: str) -> str | None:
    """``soft``, ``medium`` or ``stiff``: the softest that the description names."""
    words = set(fold(description).split())
    scale = {
        "soft": {"mole", "moles", "soft"},
        "medium": {"media", "medium", "firm"},
        "stiff": {"rija", "dura", "stiff", "hard"},
    }
    return next((name for name, terms in scale.items() if words & terms), None)


def special_ground(description: str) -> str | None:
    """The kind of ground that no table of site factors covers, if the description names one.

    >>> special_ground("Turfa preta"), special_ground("areia não colapsível")
    ('peat', None)
    """
    words = _DENIED.sub("", fold(description))
    for kind, pattern in _SPECIAL.items():
        if re.search(rf"\b({pattern})\b", words) and (not kind.endswith("clay") or is_clay(description)):
            return kind
    return None


def is_organic_clay(description: str) -> bool:
    return is_clay(description) and bool(re.search(r"\borganic", _DENIED.sub("", fold(description))))
