"""Reading claims: each number as printed, with the range of values that round to it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from ..._cells import cell_text, is_missing, number_text, plain
from ..._estimates.method import ALTERNATIVES, DESIGNS, choose

STATISTICS = ("mx", "my", "sx", "sy", "dp", "r", "t", "s_diff")
RESULTS = ("d", "lower", "upper")
SETTINGS = ("level", "alternative", "method", "design")
COLUMNS = ("id", "n", "nx", "ny", "mu", "rho", *STATISTICS, *RESULTS, *SETTINGS)

_SDS = ("sx", "sy", "s_diff")
_NOT_IN_DESIGN = {
    "paired": ("nx", "ny", "mu"),
    "independent": ("r", "s_diff", "rho", "mu"),
    "one-sample": ("my", "sy", "dp", "r", "s_diff", "rho", "nx", "ny"),
}
_LARGEST_N = 10**7
_LARGEST_EXPONENT = 100
_ONE_COMMA = re.compile(r"[+-]?\d*,\d+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")


class Printed(NamedTuple):
    """A printed number, and half a unit in its last place."""

    value: float
    half: float
    text: str = ""  # empty for a number that was derived

    def times(self, factor: float) -> "Printed":
        return Printed(self.value * factor, self.half * abs(factor))

    @property
    def range(self) -> tuple[float, float]:
        # The last term is for numbers at full precision, which are only as good as doubles.
        margin = self.half + 1e-13 * abs(self.value)
        return self.value - margin, self.value + margin


@dataclass(frozen=True)
class Claim:
    """One reported result. A one-sample claim has its `mu` as an exact `my`."""

    numbers: Mapping[str, Printed]
    design: str
    n: float  # NaN if not given; in the independent design, the size of the first group
    ny: float  # NaN unless the design is independent
    rho: float
    level: float
    method: str

    def has(self, *names: str) -> bool:
        return all(name in self.numbers for name in names)

    def with_numbers(self, **numbers: Printed) -> "Claim":
        return replace(self, numbers={**self.numbers, **numbers})

    def without(self, *names: str) -> "Claim":
        return replace(self, numbers={k: v for k, v in self.numbers.items() if k not in names})

    @property
    def one_sided(self) -> bool:
        return any(math.isinf(number.value) for number in self.numbers.values())

    @property
    def tail(self) -> float:
        return (1 - self.level) / (1 if self.one_sided else 2)

    @property
    def lacks_r(self) -> bool:
        return self.design == "paired" and not any(map(self.has, ("r", "t", "s_diff")))


def read_claim(row: Mapping[str, Any]) -> Claim:
    """The claim in a row of cells. Raises ValueError with the column and the broken rule."""
    cells = {name: plain(cell_text(cell)) for name, cell in row.items()}
    cells = {name: text for name, text in cells.items() if not is_missing(text)}
    design = _design(cells)
    cells = _implied(cells) | cells
    numbers = {name: _number(name, cells[name]) for name in STATISTICS + RESULTS if name in cells}
    _check_domains(numbers, cells)
    exact = {name: _number(name, cells[name]).value for name in ("mu", "rho") if name in cells}
    if not -1 < exact.get("rho", 0) < 1:
        raise ValueError(f"rho must be between -1 and 1; got {cells['rho']}")
    if design == "one-sample":
        numbers["my"] = Printed(exact.get("mu", 0), 0)
    groups = design == "independent"
    return Claim(
        numbers=numbers,
        design=design,
        n=_size(cells, "nx" if "nx" in cells else "n"),
        ny=_size(cells, "ny" if "ny" in cells or "nx" in cells else "n") if groups else math.nan,
        rho=exact.get("rho", math.nan),
        level=_level(cells.get("level", "0.95")),
        method=cells.get("method", ""),
    )


def _design(cells: Mapping[str, str]) -> str:
    usual = "independent" if "nx" in cells or "ny" in cells else "paired"
    design = choose("design", cells.get("design", usual).replace(" ", "-"), DESIGNS)
    for name in _NOT_IN_DESIGN[design]:
        if name in cells:
            raise ValueError(f"{name} does not belong to the {design} design")
    return design


def _implied(cells: Mapping[str, str]) -> dict[str, str]:
    """The results that need not be written out: the open end of an interval, and d beside dp."""
    implied = {"d": cells["dp"]} if "dp" in cells else {}
    side = cells.get("alternative", "two-sided").replace(" ", "-")
    side = choose("alternative", side, ALTERNATIVES)
    if side != "two-sided":
        name, infinity = ("upper", "inf") if side == "greater" else ("lower", "-inf")
        if name in cells and math.isfinite(_number(name, cells[name]).value):
            raise ValueError(f"{name} must be empty or {infinity} if the alternative is {side}")
        implied[name] = infinity
    return implied


def _number(name: str, text: str) -> Printed:
    if _THOUSANDS.fullmatch(text):
        raise ValueError(f"{name}: the comma in {text!r} is unclear; use a point, or no mark")
    text = text.replace(",", ".") if _ONE_COMMA.fullmatch(text) else text.replace("∞", "inf")
    try:
        number = Decimal(number_text(text))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    except ArithmeticError:  # an exponent beyond even Decimal, or no digits at all
        raise ValueError(f"{name}: {text[:40]!r} is not a usable number") from None
    if number.is_infinite():
        if (name, number.is_signed()) not in {("lower", True), ("upper", False)}:
            raise ValueError(f"{name} cannot be {text}")
        return Printed(float(number), 0, str(float(number)))
    if abs(number.adjusted()) > _LARGEST_EXPONENT:
        raise ValueError(f"{name} must be of a size between 1e-100 and 1e100; got {text[:40]}")
    return Printed(float(number), 0.5 * 10.0 ** int(number.as_tuple().exponent), text)


def _check_domains(numbers: Mapping[str, Printed], cells: Mapping[str, str]) -> None:
    for name in _SDS:
        if name in numbers and numbers[name].value < 0:
            raise ValueError(f"{name} is an SD and cannot be negative; got {cells[name]}")
    if "r" in numbers and abs(numbers["r"].value) > 1:
        raise ValueError(f"r must be between -1 and 1; got {cells['r']}")
    if sum(math.isinf(number.value) for number in numbers.values()) > 1:
        raise ValueError("lower and upper cannot both be infinite")


def _size(cells: Mapping[str, str], name: str) -> float:
    if name not in cells:
        return math.nan
    text = cells[name]
    size = _number(name, text.replace(",", "") if _THOUSANDS.fullmatch(text) else text).value
    if not (size.is_integer() and 2 <= size <= _LARGEST_N):
        raise ValueError(f"{name} must be a whole number from 2 to {_LARGEST_N:,}; got {text}")
    return size


def _level(text: str) -> float:
    value = _number("level", text.removesuffix("%").strip() or text).value
    percentage = text.endswith("%") or value >= 50
    level = round(value / 100, 12) if percentage else value
    if not 0.5 <= level <= 0.99999:
        raise ValueError(f"level must be from 0.5 to 0.99999, as in 0.95, 95 or 95%; got {text}")
    return level
