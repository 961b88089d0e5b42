"""What the tests of the fast backend's accuracy share."""

from scripts.accuracy import PROMISES, error, read_table


def stored(function):
    return [case for case in read_table() if case.function == function]


def assert_promise_kept(cases):
    size, case = max((error(case), case) for case in cases)
    assert size <= PROMISES[case.function].tolerance, case
