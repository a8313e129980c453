"""What the notebooks use: a study's plan and outputs, statistics and verdict rules."""

from hpso.study import verdicts
from hpso.study.data import best_known, instance_names, objective_after, printed, summarise, time_to_best
from hpso.study.plan import Scale, variant
from hpso.study.stats import compare, interval
from hpso.study.study import Study

__all__ = [
    "Scale",
    "Study",
    "best_known",
    "compare",
    "instance_names",
    "interval",
    "objective_after",
    "printed",
    "summarise",
    "time_to_best",
    "variant",
    "verdicts",
]
