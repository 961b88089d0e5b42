"""How often a method's interval covers the true effect: exactly, or by simulation.

Lists are spaced or comma-separated, and FIRST:LAST[:STEP] is a range.

examples:
  dpci coverage --method adjustedlambdaprime rstar --delta 0.5 --rho 0.7 --n 10 20 50
  dpci coverage --design independent --method all --delta 0,1,2 --n 5:40 --plot coverage.png
  dpci coverage --design independent --method Hg --delta 1 --n 9 --target 0.95
  dpci coverage --method bca --delta 0.5 --rho 0.6 --n 30 --simulate 10000 --skewness 2
"""

import argparse
from concurrent.futures import Executor
from decimal import Decimal, InvalidOperation
from typing import Any

import pandas as pd

from .._coverage import expected, scenario
from .._coverage.jobs import open_executor
from .._coverage.simulation import simulate
from .._coverage.width_variation import require_bootstrap, width_variation
from .._estimates.method import Method
from .._estimates.resampling import seed_from
from .._estimates.table import get_method, usable_methods
from .._plots.coverage import check_coverage_plot, plot_coverage
from .._plots.figure import check_plot_output, save_plot
from .._reports.coverage import report
from . import options

_LONGEST_RANGE = 100_000
_WORTH_WORKERS = 40  # exact cases; fewer take less time than starting the workers
_SIMULATION_ONLY = ("sd_ratio", "skewness", "statistic", "checkpoint")


def configure(parser: argparse.ArgumentParser) -> None:
    def add_list(flag: str, meaning: str, **settings: Any) -> None:
        parser.add_argument(flag, nargs="+", action="extend", help=meaning, **settings)

    add_list("--method", "one or more names, or all", metavar="NAME")
    add_list("--delta", "the true effect", type=_numbers, required=True)
    add_list("--n", "pairs, or scores in each group", type=_numbers, required=True)
    add_list("--rho", "the true correlation of paired scores", type=_numbers)
    add_list("--level", "confidence level (0.95)", type=_numbers)
    options.add_design(parser)
    options.add_alternative(parser)
    options.add_output(parser)
    options.add_plot(parser)

    instead = parser.add_argument_group("in place of exact coverage").add_mutually_exclusive_group()
    instead.add_argument("--simulate", type=_count, metavar="REPS", help="simulate so many samples")
    instead.add_argument(
        "--target",
        type=options.level,
        metavar="COVERAGE",
        help="find the level to ask for so that the true coverage is this",
    )
    instead.add_argument(
        "--width-variation",
        action="store_true",
        help="how a bootstrap interval's width varies within and between samples",
    )

    group = parser.add_argument_group("simulation")
    options.add_seed(group)
    group.add_argument("--sd-ratio", type=float, metavar="RATIO", help="SD of x over SD of y (1)")
    group.add_argument("--skewness", type=float, help="draw lognormal scores this skewed (0)")
    options.add_resamples(group)
    group.add_argument("--statistic", choices=("d", "g"), help="bootstrap: resample d_p or g_p")
    options.add_execution(group)
    group.add_argument(
        "--checkpoint", metavar="FILE", help="save progress here, and resume from it"
    )


def run(args: argparse.Namespace) -> int:
    grid = {name: _flat(getattr(args, name)) for name in ("delta", "n", "rho")}
    levels = _flat(args.level) or [0.95]
    methods = _methods(args, min(grid["n"]), levels)
    scenarios = scenario.crossed(args.design, methods, **grid)
    levels = scenario.checked_levels(methods, levels, args.alternative)
    if args.simulate is None and (stray := list(options.given(args, _SIMULATION_ONLY))):
        raise ValueError(f"{options.flag(stray[0])} needs --simulate")
    if args.target and args.level:
        raise ValueError("--target finds the level, so leave out --level")
    if args.plot:
        if args.target or args.width_variation:
            raise ValueError("--plot draws coverage, not --target or --width-variation")
        check_plot_output(args.plot, [args.checkpoint])
        check_coverage_plot(*(len(set(x or ())) for x in (*grid.values(), levels)))

    is_random = args.simulate is not None or args.width_variation
    is_long = is_random or len(methods) * len(scenarios) * len(levels) > _WORTH_WORKERS
    with open_executor(args.workers if is_long else 1, args.scheduler) as executor:
        if is_random:
            table = _simulated(args, methods, grid, levels, executor)
        elif args.target:
            table = pd.DataFrame(
                expected.level_records(methods, scenarios, float(args.target), args.alternative)
            )
        else:
            records = expected.coverage_records(
                methods, scenarios, levels, args.alternative, executor
            )
            table = pd.DataFrame(records)
    try:  # neither a closed pipe nor a failed figure may cost the other its result
        print(report(table, args.format, args.digits))
    finally:
        if args.plot:
            save_plot(lambda: plot_coverage(table), args.plot)
    return 0


def _methods(args: argparse.Namespace, least_n: float, levels: list[float]) -> list[Method]:
    names = [name for text in args.method or () for name in text.split(",") if name]

    def require(method: Method) -> None:
        if args.width_variation:
            require_bootstrap(method)
        elif args.simulate is None:
            expected.require_exact(method, at_any_level=bool(args.target))
        scenario.values_of("n", least_n, method.n_rule)
        scenario.checked_levels([method], levels, args.alternative)

    if [name.lower() for name in names] != ["all"]:
        default = "bca" if args.width_variation else None
        methods = list(dict.fromkeys(get_method(name, args.design) for name in names or [default]))
        for method in methods:
            require(method)
        return methods
    methods, reasons = usable_methods(args.design, require)
    if not methods:
        raise ValueError(next(iter(reasons.values())))
    for reason in reasons.values():
        options.note(reason, "left out")
    return methods


def _simulated(
    args: argparse.Namespace,
    methods: list[Method],
    grid: dict[str, Any],
    levels: list[float],
    executor: Executor | None,
) -> pd.DataFrame:
    shared = {**grid, "rng": args.seed, "n_resamples": args.resamples, "executor": executor}
    if args.width_variation:
        if args.alternative != "two-sided":
            raise ValueError("a one-sided interval has no width to vary")
        shared["rng"] = seed_from(args.seed)  # so that all methods get the same samples
        tables = [
            width_variation(method.name, confidence_level=level, **shared)
            for method in methods
            for level in levels
        ]
        return pd.concat(tables)
    return simulate(
        [method.name for method in methods],
        design=args.design,
        replications=args.simulate,
        confidence_level=levels,
        alternative=args.alternative,
        **shared,
        **options.given(args, _SIMULATION_ONLY),
    )


def _count(text: str) -> float:
    return float(text.replace(",", ""))


def _numbers(text: str) -> list[float]:
    """Decimal arithmetic keeps the steps of a range at the values that the user means."""
    values = []
    for part in filter(None, text.replace("\N{MINUS SIGN}", "-").split(",")):
        try:
            first, *rest = map(Decimal, part.split(":"))
            last, step = [*rest, Decimal(1)] if len(rest) == 1 else rest or (first, Decimal(1))
            steps = int((last - first) // step)
        except (InvalidOperation, ValueError, ZeroDivisionError):
            steps = -1
        if not 0 <= steps < _LONGEST_RANGE:
            raise argparse.ArgumentTypeError(
                f"expected a number or FIRST:LAST[:STEP]; got {part!r}"
            )
        values += [float(first + i * step) for i in range(steps + 1)]
    if not values:
        raise argparse.ArgumentTypeError("expected a number")
    return values


def _flat(lists: list[list[float]] | None) -> Any:
    return lists and [value for values in lists for value in values]
