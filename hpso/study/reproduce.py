"""`hpso reproduce` and `hpso record`: compute the notebooks' runs, execute them, and index the results."""

import html
import json
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from hpso.core.atomic import write_text
from hpso.core.errors import InputError, unknown
from hpso.study import notebooks
from hpso.study.estimate import Estimator
from hpso.study.notebooks import NAMES, PAPERS, NotebookError
from hpso.study.plan import MODES
from hpso.study.report import to_html
from hpso.study.store import Store
from hpso.study.study import RECORDED


def _chosen(names: Sequence[str]) -> list[str]:
    for name in names:
        notebooks.source(name)
    return [name for name in NAMES if name in names or not names]


def reproduce(names: Sequence[str], parameters: dict[str, Any]) -> bool:
    """Run the notebooks, or all if none is named, and say whether all succeeded."""
    output, failures, chosen = Path(parameters["output"]), [], _chosen(names)
    for name in chosen:
        try:
            print(f"{name}: profile {parameters['profile']}", file=sys.stderr)
            if parameters["profile"] != "recorded":
                notebooks.plan(name, parameters).run()  # here, where the progress bar can be seen
            notebooks.execute(name, parameters | {"scheduler": None}, output / f"{name}.ipynb")
        except (InputError, OSError):
            raise
        except Exception as error:
            failures.append(name)
            (output / f"{name}.html").unlink(missing_ok=True)  # so that the index shows no earlier result
            kind = "" if isinstance(error, NotebookError) else f"{type(error).__name__}: "
            print(f"hpso: {name}.ipynb failed: {kind}{error}", file=sys.stderr)
    for name in (name for name in chosen if name not in failures):
        _print_verdicts(name, _verdicts(output / name))
    if parameters["profile"] == "quick":
        print("Verdicts at the quick scale are only indicative. For the study's own: --profile recorded")
    write_text(output / "index.html", _index(output))
    print(f"Index: {(output / 'index.html').resolve()}")
    return not failures


def _verdicts(folder: Path) -> pd.DataFrame:
    path = folder / "verdicts.csv"
    return pd.read_csv(path, dtype=str).fillna("") if path.exists() and folder.name in PAPERS else pd.DataFrame()


def _print_verdicts(name: str, verdicts: pd.DataFrame) -> None:
    if len(verdicts):
        print(f"\n{name}")
        for row in verdicts.itertuples():
            print(f"  {row.claim:<3} {row.verdict:<18} {textwrap.shorten(row.statement, 75)}")


def _index(output: Path) -> str:
    style = "body{font:15px/1.5 sans-serif;max-width:72em;margin:2em auto;padding:0 1em}table{border-collapse:collapse}"
    style += "td,th{padding:.2em .6em;border-bottom:1px solid #ccc;text-align:left}"
    parts = [f'<!doctype html><meta charset="utf-8"><title>hpso</title><style>{style}</style><h1>hpso results</h1>']
    for name in sorted(NAMES, key=lambda name: name != "overview"):
        captions, verdicts = output / name / "captions.json", _verdicts(output / name)
        if not (captions.exists() and (output / f"{name}.html").exists()):
            continue
        parts += [f'<h2><a href="{name}.html">{name}</a></h2>', to_html(verdicts) if len(verdicts) else "", "<ul>"]
        for file, caption in sorted(json.loads(captions.read_text(encoding="utf-8")).items()):
            twin = file.replace(".csv", ".tex").replace(".png", ".pdf")
            links = f'<a href="{name}/{file}">{file}</a> (<a href="{name}/{twin}">{twin[-3:]}</a>)'
            parts.append(f"<li>{links}: {html.escape(caption)}</li>")
        parts.append("</ul>")
    return "\n".join(parts)


def dry_run(names: Sequence[str], parameters: dict[str, Any]) -> None:
    """Say how many runs are missing, and about how long they would take."""
    estimator, counted, total = Estimator(Store(RECORDED)), set[str](), 0.0
    for name in _chosen(names):
        study, seconds, before = notebooks.plan(name, parameters), 0.0, len(counted)
        study._open()
        for mode in MODES:
            missing = [planned for planned in study._missing(mode) if planned.key not in counted]
            counted.update(planned.key for planned in missing)
            side_by_side = study._settings.workers if mode in ("shared", "timed") else 1
            seconds += sum(estimator.seconds(planned.request) for planned in missing) / side_by_side
        planned_runs, total = (len({p.key for e in study._experiments.values() for p in e.planned}), total + seconds)
        print(f"{name}: {len(counted) - before} of {planned_runs} runs are missing, about {_duration(seconds)}")
    print(f"In all: {len(counted)} runs, about {_duration(total)} on {study._settings.workers} workers")


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.0f} seconds"


def record(names: Sequence[str], parameters: dict[str, Any], only: Sequence[str], up_to: int | None) -> None:
    """Compute what the recorded profile lacks, into the package's own data."""
    studies = [notebooks.plan(name, parameters | {"profile": "recorded"}) for name in _chosen(names)]
    experiments = {name for study in studies for name in study._experiments}
    for name in set(only) - experiments:
        raise unknown("experiment", name, sorted(experiments))
    for study in studies:
        study._open()
        study._compute(RECORDED, only, up_to)
