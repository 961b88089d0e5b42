"""The table of methods. A new row reaches the command line, coverage, checking and plots."""

import difflib
from collections.abc import Callable

from .._methods import bootstrap, known_rho, listings, noncentral, other_paired, rstar
from . import sources
from .method import DESIGNS, Caution, Method, choose

_IN_2021 = f"({sources.COUSINEAU_2021.short})"
_LIBERAL_AT_HIGH_RHO = Caution(
    "too liberal at high r", f"is too liberal at correlations of about .7 and above {_IN_2021}"
)
_LIBERAL_AT_SMALL_N = Caution(
    "too liberal at small n", f"is too liberal in small and moderate samples {_IN_2021}"
)
_UNPAIRED = ("independent", "one-sample")

METHODS = (
    Method(
        listings.morris2000,
        "Morris",
        sources.MORRIS_2000,
        least_n=4,
        caution=_LIBERAL_AT_HIGH_RHO,
    ),
    Method(
        listings.alginakeselman2003,
        "Algina-Keselman",
        sources.ALGINA_2003,
        caution=_LIBERAL_AT_HIGH_RHO,
    ),
    Method(
        listings.gouletpelletiercousineau2018,
        "Goulet-Pelletier-Cousineau",
        sources.GOULET_PELLETIER_2018,
        caution=Caution("far too liberal", f"is far too liberal at every n {_IN_2021}"),
    ),
    Method(listings.MAG, "MAG", sources.COUSINEAU_2021),
    Method(
        listings.tprime,
        "noncentral t",
        sources.COUSINEAU_2021,
        kind="precision",
        caution=Caution(
            "precision interval; too liberal as a CI",
            "gives a precision interval, the range of d_p to expect in other samples, and is too "
            f"liberal as a confidence interval {_IN_2021}",
        ),
    ),
    Method(
        listings.lambdaprim,
        "lambda-prime",
        sources.COUSINEAU_2021,
        aliases=("lambdaprime",),
        caution=_LIBERAL_AT_SMALL_N,
    ),
    Method(
        listings.pivotaltprime,
        "pivotal noncentral t",
        sources.COUSINEAU_2021,
        caution=_LIBERAL_AT_SMALL_N,
    ),
    Method(
        listings.adjustedlambdaprime,
        "adjusted lambda-prime",
        sources.COUSINEAU_2021,
        aliases=("adjustedlambdapprime",),
    ),
    Method(
        other_paired.fitts2022,
        "Fitts's adjusted pivot",
        sources.FITTS_2022,
        least_n=5,  # below it the fitted α of the 99% level is negative
        levels=other_paired.FITTS_LEVELS,
    ),
    Method(other_paired.bonett, "Bonett", sources.BONETT_2008),
    Method(
        rstar.rstar,
        "modified likelihood root r*",
        sources.BARNDORFF_NIELSEN_1986,
        fast_only=True,
        singular_r=(1, -1),
    ),
    Method(known_rho.knownrho, "exact known-correlation", sources.THIS_PACKAGE, fast_only=True),
    Method(
        bootstrap.percentile,
        "percentile bootstrap",
        sources.FITTS_2025,
        least_n=4,
        fast_only=True,
        caution=Caution("covers less than bca", "covers less often than bca (Fitts, 2025)"),
    ),
    Method(
        bootstrap.bca,
        "BCa bootstrap",
        sources.FITTS_2025,
        least_n=4,
        fast_only=True,
        caution=Caution(
            "too liberal below 20 pairs", "is too liberal below 20 pairs (Fitts, 2025)", below_n=20
        ),
    ),
    Method(
        noncentral.Hd,
        "Hedges-Olkin",
        sources.HEDGES_1985,
        _UNPAIRED,
        least_n=2,
        caution=Caution(
            "too liberal below n = 40",
            "is too liberal below about 40 scores a group (Fitts, 2021)",
            below_n=40,
        ),
    ),
    Method(noncentral.Hg, "Hedges-Olkin", sources.HEDGES_1985, _UNPAIRED, statistic="g"),
    Method(noncentral.Sd, "Steiger-Fouladi", sources.STEIGER_1997, _UNPAIRED, least_n=2),
    Method(
        noncentral.Sg,
        "Steiger-Fouladi",
        sources.STEIGER_1997,
        _UNPAIRED,
        statistic="g",
        caution=Caution(
            "uneven coverage below n = 40",
            "has a coverage that swings with the effect size below about 40 scores a group "
            "(Fitts, 2021)",
            below_n=40,
        ),
    ),
)

LISTINGS = tuple(m.name for m in METHODS if m.formula.__module__ == listings.__name__)
DEFAULTS = {"paired": "adjustedlambdaprime", "independent": "Sd", "one-sample": "Sd"}

_BY_NAME = {name.lower(): method for method in METHODS for name in (method.name, *method.aliases)}


def methods_for(design: str) -> tuple[Method, ...]:
    design = choose("design", design, DESIGNS)
    return tuple(method for method in METHODS if design in method.designs)


def usable_methods(
    design: str, require: Callable[[Method], None]
) -> tuple[list[Method], dict[str, str]]:
    """What "all" means: the methods that `require` does not refuse, and its reason for the rest."""
    usable, reasons = [], {}
    for method in methods_for(design):
        try:
            require(method)
            usable.append(method)
        except ValueError as error:
            reasons[method.name] = str(error)
    return usable, reasons


def list_methods(design: str = "paired") -> tuple[str, ...]:
    """The names that `method` takes in a design.

    >>> list_methods("independent")
    ('Hd', 'Hg', 'Sd', 'Sg')
    """
    return tuple(method.name for method in methods_for(design))


def get_method(name: str | None, design: str | None = "paired") -> Method:
    """The method of that name in any letter case, or the design's default for None."""
    design = design and choose("design", design, DESIGNS)
    key = str(DEFAULTS[design or "paired"] if name is None else name).strip().lower()
    method = _BY_NAME.get(key)
    if method and (design is None or design in method.designs):
        return method
    known = list_methods(design) if design else tuple(method.name for method in METHODS)
    if method:
        cause = f"{method.name} is for the {' and '.join(method.designs)} design, not the {design}."
    elif key.replace("_", "") in ("dz", "dd"):
        cause = "d_z is a scale, not a method: it is the one-sample design on two paired columns."
    else:
        by_lower = {name.lower(): name for name in known}
        near = difflib.get_close_matches(key, by_lower) or [n for n in by_lower if key in n]
        guess = f" Did you mean {' or '.join(by_lower[n] for n in near)}?" if near and key else ""
        cause = f"unknown method {name!r}.{guess}"
    raise ValueError(f"{cause} The methods are {', '.join(known)}")
