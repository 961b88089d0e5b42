"""What a column's name says that it holds."""

import re

from .._cells import name_key, plain

ROW_NAME = "row name"  # for the column that R and pandas leave without a name

_PERSON = (
    "subject|subj|sub|participant|part|ppt|pp|respondent|person|patient|student|child"
    "|animal|mouse|rat|pair|user|worker|proband|teilnehmer|vp|vpn|sujet|sujeto|participante"
    "|versuchsperson|proefpersoon|deelnemer|soggetto|volunteer|individual|dyad|couple|case|record"
)
_NUMBER = "id|identifier|no|nr|num|number|nummer|numero|número|numéro|#"
_ID = re.compile(
    rf"({_PERSON})s?({_NUMBER}|code)?|(response|row|obs|serial|study|item)({_NUMBER})|{_NUMBER}"
    r"|[epsu]id|mrn|row|obs|index|code|name|rownames?|unnamed:0|\.1"  # the last is readr's "...1"
)
# "id" as a word of its own, as in "Prolific ID", "study_id" and "SonaID", but not "valid"
_ID_WORD = re.compile(r"(?i:(^|[\W_])p?id($|[\W_]))|[a-z](ID|Id)$")
_FACTOR = re.compile(
    r"cond|condition|group|grp|arm|session|phase|wave|trial|block|sex|gender"
    r"|gruppe|bedingung|groupe|grupo|groep"
)


def names_an_id(name: object) -> bool:
    return bool(_ID.fullmatch(name_key(name)) or _ID_WORD.search(plain(str(name))))


def may_name_scores(name: object) -> bool:
    """Whether a name for ids may as well head scores, as in "patient, control" or "yes, no"."""
    return bool(re.fullmatch(rf"({_PERSON})s?|no|index|number", name_key(name)))


def is_unnamed(name: object) -> bool:
    """Whether the name is one that the reader made up."""
    return bool(re.fullmatch(rf"column \d+|{ROW_NAME}", str(name)))


def names_a_factor(name: object) -> bool:
    return bool(_FACTOR.fullmatch(name_key(name)))
