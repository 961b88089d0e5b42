"""What the harness says when R cannot run, and a user's copy of the listings."""

import pytest

from reference import embedding
from reference.embedding import RUnavailableError, describe_mismatch
from reference.harness import METHODS_R
from scripts.benchmarks import r_listings
from scripts.regenerate_fixtures import main


def test_without_r_the_script_says_so_and_the_benchmark_skips(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(embedding, "find_problem", embedding.find_problem.__wrapped__)  # no cache
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert main([]) == 2
    assert capsys.readouterr().err.startswith("error: R is not installed")
    assert list(r_listings.run()) == []
    assert "skipped the comparison with R: R is not installed" in capsys.readouterr().err


@pytest.mark.parametrize(
    "fault", ["raise OSError('undefined symbol: R_getVar')", "import os; os._exit(139)"]
)
def test_an_rpy2_that_cannot_load_r_gives_one_line(r_with, monkeypatch, tmp_path, fault):
    r_with()
    (tmp_path / "rpy2").mkdir()
    (tmp_path / "rpy2" / "__init__.py").write_text(fault)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (message,) = embedding.find_problem.__wrapped__().splitlines()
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
        helpers = code[: code.index("morris2000 <-")]
        helpers = helpers.replace("conf_limits_nct <-", "unused <-")  # it would need MBESS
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
