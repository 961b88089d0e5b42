"""What the harness says when R cannot run, and a user's copy of the listings."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from reference.embedding import RUnavailableError, describe_mismatch
from reference.harness import METHODS_R
from scripts.regenerate_fixtures import main

ROOT = Path(__file__).parents[2]


def run_python(*arguments, **environment):
    command = [sys.executable, *arguments]
    options = {"cwd": ROOT, "env": os.environ | environment, "capture_output": True, "text": True}
    return subprocess.run(command, **options)


def test_without_r_the_script_says_so_and_the_benchmark_skips(tmp_path):
    script = run_python("-m", "scripts.regenerate_fixtures", R_HOME=str(tmp_path))
    assert script.returncode == 2
    assert script.stderr.startswith("error: R is not installed")
    code = "from scripts.benchmarks.r_listings import run; print(list(run()))"
    benchmark = run_python("-c", code, R_HOME=str(tmp_path))
    assert benchmark.stdout.strip() == "[]"
    assert "skipped the comparison with R: R is not installed" in benchmark.stderr


@pytest.mark.parametrize(
    "fault", ["raise OSError('undefined symbol: R_getVar')", "import os; os._exit(139)"]
)
def test_an_rpy2_that_cannot_load_r_gives_one_line(r_with, tmp_path, fault):
    r_with()
    (tmp_path / "rpy2").mkdir()
    (tmp_path / "rpy2" / "__init__.py").write_text(fault)
    code = "from reference.embedding import find_problem; print(find_problem())"
    (message,) = run_python("-c", code, PYTHONPATH=str(tmp_path)).stdout.splitlines()
    assert "does not work with R" in message
    assert "R_getVar" in message or "exit status 139" in message


@pytest.mark.parametrize(
    ("rpy2", "r", "remedy"), [("3.6.9", (4, 2, 2), "rpy2==3.5.17`"), ("3.5.17", (4, 6, 0), "rpy2`")]
)
def test_the_remedy_suits_the_version_of_r(rpy2, r, remedy):
    assert f"`pip install --no-cache-dir {remedy}" in describe_mismatch(rpy2, r, "")


def test_a_missing_package_is_named(r_with):
    with pytest.raises(RUnavailableError, match=r'install.packages\(c\("no.such.package"\)\)'):
        r_with().require("stats", "no.such.package")


class TestListings:
    @pytest.fixture
    def compare(self, r_with, tmp_path, capsys):
        def run(code):
            r_with("psych")
            (tmp_path / "listings.R").write_text(code)
            status = main(["--listings", str(tmp_path / "listings.R")])
            return status, "".join(capsys.readouterr())

        return run

    @pytest.fixture
    def with_mag(self):
        """Our own MAG, calling psych without a prefix as the published one does."""
        code = METHODS_R.read_text(encoding="utf-8").replace("psych::", "")
        helpers = code[: code.index("morris2000 <-")].replace("conf_limits_nct <-", "unused <-")
        return helpers + code[code.index("MAG <-") : code.index("tprime <-")]

    def test_the_same_method_passes_and_other_lines_are_not_run(self, compare, with_mag):
        status, text = compare(with_mag + "stop('this line must not run')\n")
        assert status == 0
        assert "\nMAG " in text
        assert "not compared: morris2000" in text

    def test_another_method_fails(self, compare, with_mag):
        assert compare(with_mag.replace("geometric.mean", "harmonic.mean"))[0] == 1

    @pytest.mark.parametrize(
        ("code", "cause"),
        [
            ("x <- 1\n", "defines none of J, morris2000"),
            ("MAG <- function(dp {\n", "R cannot read"),
            ("MAG <- function(...) absent(1)\n", "MAG fails in R"),
        ],
    )
    def test_a_bad_copy_is_refused(self, compare, code, cause):
        status, text = compare(code)
        assert status == 2
        assert cause in text
