import pytest

from dpci_port import plot_coverage, simulate

pyplot = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_several_correlations_give_panels_of_coverage_and_of_both_tails():
    table = simulate("bonett", delta=[0, 1], n=[9, 20], rho=[0.5, 0], replications=500, rng=1)
    axes = plot_coverage(table).axes
    last = table[(table.delta == 1) & (table.n == 20)].sort_values("rho")
    assert len(axes) == 8
    assert axes[3].lines[0].get_ydata().tolist() == (100 * last.coverage).tolist()
    assert axes[7].lines[1].get_ydata().tolist() == (100 * last.right).tolist()


def test_otherwise_each_method_has_a_panel_against_n():
    table = simulate(["Hd", "Sg"], delta=1, n=[5, 9], design="one-sample", replications=99, rng=1)
    axes = plot_coverage(table).axes
    assert [ax.get_title() for ax in axes] == ["Hd", "Sg"]
    assert axes[1].lines[0].get_xdata().tolist() == [5, 9]
    with pytest.raises(ValueError, match="lacks the columns left"):
        plot_coverage(table.drop(columns="left"))
