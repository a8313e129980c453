"""A run in a process of its own, which is the only way to learn its peak memory."""

import json
import pickle
import subprocess
import sys
import threading
from pathlib import Path

from hpso._solve import Request
from hpso.study import records
from hpso.study.records import Record

# Importing hpso.study would load pandas, which no solve needs, and count it in.
_CHILD = """
import pickle, sys, types, hpso
sys.modules["hpso.study"] = package = types.ModuleType("hpso.study")
package.__path__ = [hpso.__path__[0] + "/study"]
from hpso.study.isolated import _measure
_measure(pickle.load(sys.stdin.buffer))
"""


def compute(request: Request, cancel: threading.Event) -> Record:
    """As `records.compute`, with `peak_megabytes` among the details where the system tells it."""
    pipe, sent = subprocess.PIPE, pickle.dumps(request)
    with subprocess.Popen([sys.executable, "-c", _CHILD], stdin=pipe, stdout=pipe, stderr=pipe) as child:
        while not cancel.is_set():
            try:
                out, errors = child.communicate(sent, timeout=0.2)
            except subprocess.TimeoutExpired:
                sent = b""
                continue
            if child.returncode:
                raise RuntimeError(f"the process that ran {request.method} died: {errors.decode()[-300:]}")
            return json.loads(out)
        child.kill()
    raise KeyboardInterrupt


def _measure(request: Request) -> None:
    record, status = records.compute(request), Path("/proc/self/status")
    for line in status.read_text().splitlines() if status.exists() else []:
        if line.startswith("VmHWM"):
            record["details"]["peak_megabytes"] = round(int(line.split()[1]) / 1024)
    print(json.dumps(record | {"checksum": records.checksum(record)}))
