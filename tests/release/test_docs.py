"""The examples in the README and the docs run, in order, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def examples(text):
    for kind, code in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", text):
        if kind == "python":
            yield ["-c", code]
        for line in code.replace("\\\n", " ").splitlines() if kind == "sh" else ():
            if line.startswith("isoseist "):
                yield ["-m", *shlex.split(line, comments=True)]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if list(examples(PAGES[p]))], ids=lambda p: p.name
)
def test_the_examples_run(page, python, tmp_path):
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    for arguments in examples(PAGES[page]):
        ended = python(*arguments, cwd=tmp_path)
        assert ended.returncode == 0, (arguments, ended.stderr)


def test_links_lead_somewhere():
    links = [
        page.parent / target
        for page, text in PAGES.items()
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", text)
    ]
    assert len(links) > 20
    assert [link for link in links if not link.exists()] == []
