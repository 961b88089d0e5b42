"""Cohen's d and its confidence interval. The difference is always x - y.

examples:
  dpci ci scores.csv                        (a file with two score columns)
  dpci ci scores.csv --x post --y pre --method all
  dpci ci trials.xlsx --id subject --condition task --value rt
  dpci ci --dp 0.5 --r 0.3 --sx 1 --sy 1 --n 25
  dpci ci --design independent --mx 5.1 --my 4.2 --sx 1.3 --sy 1.1 --nx 14 --ny 17
"""

import argparse
from functools import partial
from typing import TYPE_CHECKING, Any

from .._distributions.backend import get_backend
from .._estimates import samples, summary
from .._estimates.engine import Settings, estimate, estimate_all, remarks
from .._estimates.result import Estimate, dropped_text
from .._estimates.table import DEFAULTS, list_methods
from .._plots import plot_independent, plot_methods, plot_one_sample, plot_paired
from .._plots.figure import as_label, check_plot_output, save_plot
from .._reports.estimates import report
from . import options
from .file_options import add_file_options, add_score_options, file_options, score_options

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._files.scores import Scores

_USED_BY = {
    "paired": tuple(summary.RULES),
    "independent": ("mx", "my", "sx", "sy", "nx", "ny"),
    "one-sample": ("mx", "sx", "n"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="text, xlsx, ods or sav; - for standard input"
    )
    options.add_design(parser)
    parser.add_argument(
        "--method",
        metavar="NAME",
        help=f"all, or for pairs one of {', '.join(list_methods())} (default "
        f"{DEFAULTS['paired']}); otherwise {', '.join(list_methods('independent'))} (default Sd)",
    )
    options.add_level(parser)
    options.add_alternative(parser)
    options.add_backend(parser)
    options.add_output(parser, (*options.FORMATS, "apa"))
    options.add_plot(parser)
    add_score_options(parser)

    group = parser.add_argument_group("summary statistics, in place of a file")
    for name, meaning in options.STATISTICS.items():
        group.add_argument(options.flag(name), type=options.number, help=meaning)

    group = parser.add_argument_group("for some designs and methods")
    group.add_argument("--mu", type=options.number, help="one-sample: the value to subtract (0)")
    group.add_argument("--rho", type=options.number, help="knownrho: the true correlation")
    options.add_resamples(group)
    group.add_argument(
        "--statistic", choices=("d", "g"), default="d", help="bootstrap: resample d_p or g_p"
    )
    options.add_seed(group)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.mu is not None and args.design != "one-sample":
        raise ValueError("--mu is for --design one-sample")
    if args.plot is not None:
        check_plot_output(args.plot, [args.file])
    with options.working_precision(args):
        scores = None if args.file is None else _read(args)
        if scores is None:
            sample, labels = _from_statistics(args), ["x", "y"][: 2 - (args.design == "one-sample")]
        else:
            labels = [_worded(args, x) for x in (scores.x_label, scores.y_label) if x is not None]
            sample = _from_scores(args, scores)
        results = _results(args, sample)
        subtracted = [args.mu or "0"] if args.mu or len(labels) == 1 else []
        difference = " - ".join([*labels, *subtracted])
        print(report(results, difference, args.format, args.digits, from_file=bool(args.file)))
    if args.format == "apa":  # the other formats say this themselves
        dropped = f"; {dropped_text(results[0])}" if args.file else ""
        options.note(f"the difference is {difference}{dropped}")
    if args.plot is not None:
        if scores is None or len(results) > 1:
            draw = partial(_methods_figure, results, [*labels, *subtracted])
        else:
            draw = partial(_scores_figure, args, scores, results[0], labels)
        save_plot(draw, args.plot, [args.file])
    return 0


def _methods_figure(results: list[Estimate], terms: list[str]) -> "Axes":
    ax = plot_methods(results)
    ax.set_title(as_label(" − ".join(terms), 50), fontsize=10)
    return ax


def _scores_figure(
    args: argparse.Namespace, scores: "Scores", result: Estimate, labels: list[str]
) -> "Axes":
    if args.design == "one-sample":
        values = scores.x if scores.y is None else scores.x - scores.y
        return plot_one_sample(values, result, mu=float(args.mu or 0), label=" − ".join(labels))
    plot = plot_paired if args.design == "paired" else plot_independent
    ax = plot(scores.x, scores.y, result, labels=(labels[0], labels[1]))
    if args.value and not args.value.isdecimal():
        ax.set_ylabel(as_label(args.value, 40))
    return ax


def _results(args: argparse.Namespace, sample: samples.Sample) -> list[Estimate]:
    settings = Settings(
        args.level, args.alternative, args.rho, args.statistic, args.resamples, args.seed
    )
    if (args.method or "").lower() == "all":
        results, reasons = estimate_all(sample, settings)
        for reason in reasons.values():
            options.note(reason, "left out")
        if not results:
            raise ValueError("no method applies to this input")
    else:
        results = [estimate(sample, args.method, settings)]
    for remark in remarks(sample, args.alternative):
        options.note(remark)
    return results


def _from_statistics(args: argparse.Namespace) -> samples.Sample:
    given = options.given(args, options.STATISTICS)
    if not given:
        raise ValueError("give a data file, or summary statistics; `dpci ci --help` has examples")
    for name in {**score_options(args), **file_options(args)}:
        raise ValueError(f"{options.flag(name)} is for reading a file, and no file is given")
    if args.design == "independent" and "n" in given and not {"nx", "ny"} & set(given):
        given["nx"] = given["ny"] = given.pop("n")
    used = _USED_BY[args.design]
    takes = f"the {args.design} design takes {', '.join(map(options.flag, used))}"
    if unused := [name for name in given if name not in used]:
        raise ValueError(f"{options.flag(unused[0])} does not apply: {takes}")

    be = get_backend(args.backend)
    if args.design == "paired":
        return samples.paired_summary(be, given, needs_r=args.rho is None)
    if missing := [name for name in used if name not in given]:
        raise ValueError(f"{options.flag(missing[0])} is missing: {takes}")
    if args.design == "independent":
        return samples.independent_summary(be, **given)
    return samples.one_sample_summary(be, **given, mu=args.mu or 0)


def _read(args: argparse.Namespace) -> "Scores":
    from .._files.scores import read_scores  # brings in pandas, which statistics do not need

    if given := options.given(args, options.STATISTICS):
        raise ValueError(
            f"give a file or statistics such as {options.flag(next(iter(given)))}, not both"
        )
    scores = read_scores(args.file, design=args.design, **score_options(args), **file_options(args))
    for text in scores.notes:
        options.note(text)
    return scores


def _from_scores(args: argparse.Namespace, scores: "Scores") -> samples.Sample:
    be = get_backend(args.backend)
    x: Any = scores.x
    y: Any = scores.y
    if be.name == "mpmath":  # the decimals in the file, not the doubles nearest to them
        x, y = (None if column is None else column.astype(str) for column in (x, y))
    names = repr(scores.x_label), repr(scores.y_label)
    if args.design == "one-sample":
        return samples.one_sample_scores(be, x, y, args.mu or 0, names=names)
    build = samples.paired_scores if args.design == "paired" else samples.independent_scores
    return build(be, x, y, names=names)


def _worded(args: argparse.Namespace, label: str) -> str:
    """Conditions 1 and 2 must not read as the sum "1 - 2"."""
    is_number = not any(map(str.isalpha, label))
    return f"{args.condition or 'column'} {label}" if is_number else label
