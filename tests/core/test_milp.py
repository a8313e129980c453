import math

import pytest

from hpso.core.milp import read_outcome

LOG = "Cbc0010I After 9 nodes, best possible 12.5 (1 seconds)\nLower bound:    20.000\n"
VALUES = "\n  0 x1   1   0\n** 1 x2  0.4  0\n"


@pytest.mark.parametrize(
    ("headline", "in_time", "status", "objective", "bound"),
    [
        ("Optimal - objective value 31.0", True, "optimal", 31, 31),
        ("Optimal - objective value 31.0", False, "stopped", 31, 20),
        ("Stopped on time - objective value 40.0", False, "stopped", 40, 20),
        ("Stopped on time (no integer solution - continuous used) - objective value 9", False, "stopped", None, 20),
        ("Integer infeasible - objective value 9", True, "infeasible", None, -math.inf),
        ("Integer infeasible - objective value 9", False, "stopped", None, 20),
    ],
)
def test_only_what_cbc_has_proven_is_believed(headline, in_time, status, objective, bound):
    outcome = read_outcome(headline + VALUES, LOG, in_time)
    assert outcome[:2] == (status, objective)
    assert outcome.bound <= bound == pytest.approx(outcome.bound, abs=0.01)
    assert outcome.values == ({} if objective is None else {"x1": 1, "x2": 0.4})
