"""The look of every chart. Colours are Okabe and Ito's and Paul Tol's, and never the only cue."""

from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#555555",
)
JOB_COLOURS = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00", "#DDDDDD"]
LOOKS = [(BLUE, "o"), (ORANGE, "s"), (GREEN, "^"), (RED, "D"), (PURPLE, "v"), (SKY, "P"), (GREY, "<")]
# A method keeps its look throughout; those of different problems never meet.
_METHODS = [
    ("sha-hsu", "hpsopvns", "hpso"),
    ("behroozi", "pso", "rkga"),
    ("reference",),
    ("cpsat", "milp"),
    ("sha-hsu-preference",),
    ("sha-hsu-priority",),
]
PRINTED = " (printed)"
FONT_SIZE = 9


def looks(labels: Iterable[str]) -> dict[str, tuple[str, str]]:
    """A colour and a marker for each label. A printed series shares those of ours."""
    bases = {label: label.removesuffix(PRINTED) for label in labels}
    chosen = {name: look for names, look in zip(_METHODS, LOOKS) for name in names if name in bases.values()}
    spare = [look for look in [LOOKS[-1], *LOOKS[2:-1], *LOOKS[:2]] if look not in chosen.values()]
    spare = (spare if chosen else LOOKS) * len(bases)
    for base in bases.values():
        chosen[base] = chosen.get(base) or spare.pop(0)
    return {label: chosen[base] for label, base in bases.items()}


def plain(text: Any) -> str:
    """Text that matplotlib will not read as a formula."""
    return str(text).replace("$", r"\$")


def panels(rows: int = 1, columns: int = 1, size: tuple[float, float] = (7, 3.5), **options: Any) -> Any:
    """The axes of a new figure in the study's style, as `plt.subplots` gives them. `size` is in inches."""
    style = {
        "font.size": FONT_SIZE,
        "axes.titlesize": FONT_SIZE + 1,
        "axes.labelsize": FONT_SIZE,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "0.9",
    }
    with plt.rc_context(style):  # type: ignore[arg-type]
        figure, axes = plt.subplots(rows, columns, figsize=size, layout="constrained", **options)
    for ax in figure.axes:
        ax.tick_params(labelsize=FONT_SIZE - 1, grid_color="0.9")
    return axes


def legend(ax: Axes, handles: list[Any], labels: Iterable[str]) -> None:
    """Beside the axes, where it covers nothing."""
    if handles:
        names = [plain(label) for label in labels]
        ax.legend(handles, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=FONT_SIZE - 1)
