"""One adapter for PuLP 3 and 4. PuLP writes the model; CBC runs as our own child process.

PuLP's `solve` cannot be interrupted, lets CBC overrun its time limit, and (in 3) calls a stop on that
limit "Optimal". So the status and the bound are read here, from CBC's own words.
"""

import math
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import pulp

from hpso.core import limits
from hpso.core.run import Run

Variable = Any
GRACE = 0.5  # seconds for it to stop on Ctrl-C


class OutOfTime(Exception):
    """The model cannot be built and written within the run's time limit."""


class Outcome(NamedTuple):
    """What CBC says. `values` is empty when it has no integer solution."""

    status: str  # "optimal", "infeasible" or "stopped"
    objective: float | None
    bound: float
    values: dict[str, float]

    def chose(self, variable: Variable) -> bool:
        return self.values.get(variable.name, 0) > 0.5


def overrun(time_limit: float) -> float:
    """Seconds past its limit after which CBC is killed, which loses its schedule.

    It looks at the clock only between LPs, and one of a big-M model can take 20 seconds. A long run is worth the wait.
    """
    return min(max(time_limit / 10, 3.0), 60.0)


def _cbc() -> str:
    """The executable that came with PuLP, found without the help of PATH."""
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    path = pulp.COIN_CMD(path=bundled).available()
    if not path:
        raise RuntimeError("CBC was not found; install PuLP with its cbc extra, pulp[cbc]")
    return str(path)


class Model:
    """A minimisation problem that is built and solved within `run`'s time limit."""

    def __init__(self, run: Run, expected_size: int) -> None:
        limits.within(expected_size, limits.MILP_SIZE, "variables or rows in the MILP")
        self.run, self.problem = run, pulp.LpProblem("hpso", pulp.LpMinimize)
        self.binaries: list[Variable] = []
        self.columns = self.rows = 0

    def _grown(self) -> None:
        # Writing the model takes about as long as building it, and cannot be paused.
        if (self.columns + self.rows) % 500 == 0 and (self.run.spent() or self.run.progress > 0.5):
            raise OutOfTime

    def real(self, low: float = 0, high: float | None = None, category: str = "Continuous") -> Variable:
        self.columns += 1
        self._grown()
        return self.problem.add_variable(f"x{self.columns}", float(low), high and float(high), cat=category)

    def binary(self) -> Variable:
        self.binaries.append(self.real(0, 1, "Integer"))
        return self.binaries[-1]

    def add(self, constraint: Any) -> None:
        self.rows += 1
        self._grown()
        self.problem.addConstraint(constraint, f"r{self.rows}")

    @staticmethod
    def total(terms: Iterable[Any]) -> Any:
        return pulp.lpSum(terms)

    def minimise(self, objective: Any, start: Iterable[Variable] | None = None) -> Outcome:
        """Solve. `start` lists the binaries that are 1 in a known solution."""
        self.problem.setObjective(objective)
        self.run.details |= {"variables": self.columns, "rows": self.rows}
        with tempfile.TemporaryDirectory(prefix="hpso-") as name:
            folder = Path(name)
            self.problem.writeMPS(str(folder / "model.mps"))
            command = [_cbc(), "model.mps"]
            if start is not None:
                ones = {variable.name for variable in start}
                lines = [f"{i} {x.name} {int(x.name in ones)} 0" for i, x in enumerate(self.binaries)]
                (folder / "start").write_text("\n".join(["Stopped on time - objective value 0", *lines, ""]))
                command += ["-mips", "start"]
            left = max(0.01, (self.run.budget.time_limit or math.inf) - self.run.tick())
            command += ["-sec", f"{left:.3f}", "-timeMode", "elapsed", "-ratio", "0"]
            command += ["-randomCbcSeed", str(self.run.seed % 2**30 + 1), "-solve", "-solution", "solution"]
            in_time = self._wait(command, folder, left)
            solution = folder / "solution"
            log = (folder / "log").read_text(errors="replace")
            if in_time and not solution.exists():
                raise RuntimeError(f"CBC failed: {log[-300:]}")
            return read_outcome(solution.read_text() if solution.exists() else "", log, in_time)

    def _wait(self, command: list[str], folder: Path, seconds: float) -> bool:
        """Run CBC to its end, and say whether that came before the time limit and any Ctrl-C."""
        deadline = time.monotonic() + seconds
        latest = deadline + overrun(seconds)
        with open(folder / "log", "w") as log:
            cbc = psutil.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            while cbc.poll() is None and time.monotonic() < latest and not self.run.cancel.wait(0.01):
                self.run.other_cpu_seconds = sum(cbc.cpu_times()[:2])
                self.run.tick()
            if cbc.poll() is None:
                cbc.send_signal(signal.SIGINT)  # CBC then writes out the best that it has
                cbc.wait(GRACE)
        except (psutil.Error, ValueError):  # too slow, gone already, or on Windows, which has no SIGINT
            pass
        finally:
            if cbc.poll() is None:
                self.run.details["killed"] = 1
                cbc.kill()
                cbc.wait()
        return time.monotonic() < deadline and not self.run.cancel.is_set()


def read_outcome(solution: str, log: str, in_time: bool) -> Outcome:
    """Interpret CBC's solution file and log. Past its limit, CBC's "optimal" and "infeasible" prove nothing."""
    headline, *lines = solution.splitlines() or [""]
    if in_time and "nfeasible" in headline:
        return Outcome("infeasible", None, -math.inf, {})
    found = headline.startswith(("Optimal", "Stopped")) and "no integer solution" not in headline
    rows = [line.replace("**", "").split() for line in lines] if found else []
    values = {row[1]: float(row[2]) for row in rows if len(row) == 4}
    objective = float(headline.split()[-1]) if found else None
    if in_time and objective is not None and headline.startswith("Optimal"):
        return Outcome("optimal", objective, objective, values)
    bounds = re.findall(r"(?:Lower bound:|best possible)\s+(-?[\d.]+(?:e[-+]?\d+)?)", log)
    bound = float(bounds[-1]) if bounds else -math.inf
    bound -= 1e-3 + 1e-5 * abs(bound)  # the log is rounded
    return Outcome("stopped", objective, bound if objective is None or bound < objective else -math.inf, values)
