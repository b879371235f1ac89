import analysis
from tests.support.build import hills, simulate
from tests.support.moves import LANDSCAPE, moves


def test_a_saturating_law_is_not_given_an_exponent_verdict():
    fit = analysis.fit_weber(moves(gamma=3, response="saturating"))
    assert fit.law == "nonlinear"
    assert any("straight line" in warning for warning in fit.warnings)


def test_pooling_unlike_phases_is_warned_of():
    def warnings(second):
        run = simulate(hills(10**5), LANDSCAPE, LANDSCAPE | second, shape=[12, 12])
        return " ".join(analysis.fit_weber(run.transitions).warnings)

    assert "differs by phase" in warnings({"gamma": 0})
    assert "differs by phase" not in warnings({})


def test_phases_that_share_another_exponent_are_not_said_to_differ():
    law = LANDSCAPE | {"gamma": 2e-4, "exponent": 0}
    run = simulate(hills(10**9), law, law | {"radius": 3}, shape=[12, 12], engine="counts")
    assert analysis.fit_weber(run.transitions).warnings == ()
