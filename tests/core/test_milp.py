import math

import pytest

import hpso
from hpso.core import milp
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


def test_a_longer_run_may_run_over_for_longer():
    assert [milp.overrun(limit) for limit in (1, 30, 300, 10_800, math.inf)] == [3, 3, 30, 60, 60]


@pytest.mark.parametrize(("stall", "overrun", "killed"), [("sleep 3", 600, False), ("exec sleep 600", 0, True)])
def test_a_late_cbc_keeps_its_schedule_unless_it_is_killed(stall, overrun, killed, tmp_path, monkeypatch):
    late = tmp_path / "cbc"
    late.write_text(f'#!/bin/sh\ntrap "" INT\n{stall}\nexec "{milp._cbc()}" "$@"\n')
    late.chmod(0o755)
    monkeypatch.setattr(milp, "_cbc", lambda: str(late))
    monkeypatch.setattr(milp, "overrun", lambda _: overrun)
    result = hpso.solve(hpso.load("small02"), "milp", time_limit=2)
    assert (result.schedule is None) == ("killed" in result.details) == killed
