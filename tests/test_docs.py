"""The examples in the docs are run: blocks marked python, sh, json and csv."""

import re
import shlex
from pathlib import Path

import pytest

import hpso

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_run_and_links_lead_somewhere(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    for line in "".join(blocks(page, "sh")).splitlines():
        assert cli(*shlex.split(line)[1:])[0] == 0, line
    for text in blocks(page, "json") + blocks(page, "csv"):
        Path("example").write_text(text)
        assert hpso.solve(hpso.load("example"), iterations=1).objective > 0
    for link in re.findall(r"\]\((?!https)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link
