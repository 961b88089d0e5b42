"""What a column's name says that it holds."""

import re

from .._cells import name_key, plain

_PERSON = (
    "subject|subj|sub|participant|part|ppt|pp|respondent|person|patient|student|child"
    "|animal|mouse|rat|pair|user|worker|proband|teilnehmer|vp|vpn|sujet|sujeto|participante"
)
_ID = re.compile(
    rf"({_PERSON})(id|no|nr|num|number|code)?|(case|record|response|row|obs)(id|no|nr|num|number)"
    r"|[psu]?id|no|nr|#|row|obs|index|code|name|rownames?|unnamed:0"
)
# "id" as a word of its own, as in "Prolific ID", "study_id" and "SonaID", but not "valid"
_ID_WORD = re.compile(r"(?i:(^|[\W_])p?id($|[\W_]))|[a-z](ID|Id)$")
_FACTOR = re.compile(r"cond|condition|group|grp|arm|session|phase|wave|trial|block|sex|gender")


def names_an_id(name: object) -> bool:
    return bool(_ID.fullmatch(name_key(name)) or _ID_WORD.search(plain(str(name))))


def names_a_factor(name: object) -> bool:
    return bool(_FACTOR.fullmatch(name_key(name)))
