"""The table of methods. A method's module is imported when it is first used."""

import importlib

from hpso.core.errors import unknown
from hpso.core.method import Method

# problem -> name -> "module.OBJECT" within the problem's package
METHODS = {
    "jobshop": {
        "reference": "reference.METHOD",
        "sha-hsu": "sha_hsu.HYBRID",
        "sha-hsu-preference": "sha_hsu.PREFERENCE",
        "sha-hsu-priority": "sha_hsu_priority.METHOD",
        "behroozi": "behroozi.METHOD",
        "cpsat": "cpsat.METHOD",
    },
    "assembly": {
        "reference": "reference.METHOD",
        "hpsopvns": "hpsopvns.METHOD",
        "pso": "pso.METHOD",
        "milp": "milp.METHOD",
    },
    "single_machine": {
        "reference": "reference.METHOD",
        "hpso": "hpso.METHOD",
        "rkga": "rkga.METHOD",
        "milp": "milp.METHOD",
    },
}
DEFAULT = "reference"


def find_method(problem: str, name: str) -> Method:
    if name not in METHODS[problem]:
        raise unknown(f"{problem} method", name, METHODS[problem])
    module, attribute = METHODS[problem][name].split(".")
    return getattr(importlib.import_module(f"hpso.{problem}.{module}"), attribute)
