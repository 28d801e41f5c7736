"""The examples in the manual run, in order, as do those of each release. Links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
RELEASED = sorted(Path(__file__).parent.glob("manual-*/*.md"))


def examples(text):
    for kind, code in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", text):
        if kind == "python":
            yield ["-c", code]
        for line in code.replace("\\\n", " ").splitlines() if kind == "sh" else ():
            if line.startswith("isoseist "):
                yield ["-m", *shlex.split(line, comments=True)]


def distinct_pages():
    """A released page whose examples are still today's is run once."""
    pages = {repr(list(examples(page.read_text("utf-8")))): page for page in (*RELEASED, *PAGES)}
    return sorted(page for code, page in pages.items() if code != "[]")


@pytest.mark.parametrize(
    "page", distinct_pages(), ids=lambda page: f"{page.parent.name}/{page.name}"
)
def test_the_examples_run(page, python, tmp_path):
    (tmp_path / "resources").symlink_to(ROOT / "resources")
    for arguments in examples(page.read_text("utf-8")):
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


def test_the_reference_is_that_of_the_code(python):
    program = (
        "import runpy, sys; tool = runpy.run_path(sys.argv[1]); "
        "tool['start_qgis'](); print(ascii(tool['page']()))"
    )
    ended = python("-c", program, ROOT / "tools" / "reference.py")
    kept = PAGES[ROOT / "docs" / "reference.md"]
    assert ended.stdout.strip() == ascii(kept), "run python tools/reference.py"
