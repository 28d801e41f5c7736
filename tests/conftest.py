"""Loads the checkout as the package `isoseist`, whatever its folder is called."""

import hashlib
import importlib.util
import os
import re
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parent.parent
EXPECTED_QGIS = os.environ.get("ISOSEIST_QGIS")  # such as 3.44
os.environ["QT_QPA_PLATFORM"] = "offscreen"

_spec = importlib.util.spec_from_file_location(
    "isoseist", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
)
sys.modules["isoseist"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["isoseist"])


from isoseist.core import read_observations  # noqa: E402
from isoseist.core.intensity import parse_intensity  # noqa: E402
from isoseist.core.support import po_file  # noqa: E402
from isoseist.core.support.language import use_language  # noqa: E402


def pytest_configure():
    if EXPECTED_QGIS:
        from qgis.core import Qgis

        if not Qgis.version().startswith(f"{EXPECTED_QGIS}."):
            raise pytest.UsageError(f"This is QGIS {Qgis.version()}, and not {EXPECTED_QGIS}.")


def pytest_make_parametrize_id(val, argname):
    """A file's content is no name for a test, so such a case is named after its argument.

    Archives hold the time at which they were made.
    Two processes would name such a case differently, and then refuse to share the tests.
    """
    is_content = isinstance(val, bytes) or (isinstance(val, str) and "\n" in val)
    return argname if is_content else None


def pytest_terminal_summary(terminalreporter):
    qgis = sys.modules.get("qgis.core")
    tested = f"QGIS {qgis.Qgis.version()}, " if qgis else ""
    terminalreporter.write_line(
        f"Tested on {tested}Python {sys.version.split()[0]}, {sys.platform}"
    )


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("ISOSEIST_DATA"):
        pytest.skip("needs real observations: set ISOSEIST_DATA to their folder")
    return Path(os.environ["ISOSEIST_DATA"])


@pytest.fixture(scope="session")
def italy(data):
    return read_observations(data / "italy/observations.csv", data / "italy/events.csv")


@pytest.fixture(scope="session")
def zonno_table(data):
    return (
        pd.read_csv(data / "italy/zonno2009.csv", dtype=str)
        .dropna(subset=["event_id"])
        .set_index("event_id")
    )


@pytest.fixture(scope="session")
def zonno_classes(zonno_table):
    return zonno_table["paper_class"]


@pytest.fixture(scope="session")
def zonno(italy, zonno_table):
    """The fields of Zonno et al. (2009) that the Italian data have, with the paper's I0."""
    fields = italy.of_events(zonno_table.index)
    return replace(fields, events=fields.events.assign(i0=zonno_table["i0"].map(parse_intensity)))


@pytest.fixture(scope="session")
def central_asia(data):
    folder = data / "central-asia"
    return read_observations(folder / "observations.csv", folder / "events.csv")


@pytest.fixture(scope="session")
def sample_files():
    folder = ROOT / "resources" / "sample"
    return folder / "synthetic-observations.csv", folder / "synthetic-events.csv"


@pytest.fixture(scope="session")
def sample(sample_files):
    return read_observations(*sample_files)


@pytest.fixture(scope="session")
def colfiorito(italy):
    """The field of 26 September 1997 with the epicentre and I0 of Zonno et al. (2009)."""
    field = italy.of_events(["42856"]).rated()
    field = replace(field, events=field.events.assign(lat=43.02, lon=12.879, i0=9.0))
    return field.select(field.points["intensity"] >= 4)


@pytest.fixture
def write(tmp_path):
    def write(content, name="felt.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def package_parent(tmp_path_factory):
    """A folder in which the checkout is called isoseist, for other processes to import it."""
    folder = tmp_path_factory.mktemp("package")
    try:
        (folder / "isoseist").symlink_to(ROOT)
    except OSError:  # Windows allows links only to administrators
        shutil.copytree(ROOT, folder / "isoseist", ignore=shutil.ignore_patterns(".*", "build"))
    return folder


@pytest.fixture(scope="session")
def python(package_parent):
    """Runs Python in a process of its own."""

    def run(*arguments, **more):
        command = [sys.executable, *map(str, arguments)]
        folders = filter(None, [str(package_parent), os.environ.get("PYTHONPATH")])
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(folders), **more.pop("env", {})}
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, timeout=900, **more
        )

    return run


@pytest.fixture(scope="session")
def needs():
    """Skips a test for want of Linux or a tool. A run that names its QGIS must have the tools."""

    def needs(*tools):
        is_there = all(map(shutil.which, tools)) if tools else sys.platform == "linux"
        if not is_there and not EXPECTED_QGIS:
            pytest.skip(f"needs {', '.join(tools) or 'Linux'}")

    return needs


@pytest.fixture(scope="session")
def desktop_tools():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "tools/desktop.py")))


@pytest.fixture
def bare_environment(desktop_tools, tmp_path):
    """Gives the environment of a user who has this run's QGIS, and these folders for Python."""

    def bare_environment(*folders):
        environment = desktop_tools.bare_environment(tmp_path)
        folders = filter(None, [*map(str, folders), environment.get("PYTHONPATH")])
        return {**environment, "PYTHONPATH": os.pathsep.join(folders)}

    return bare_environment


@pytest.fixture
def qgis_process(desktop_tools, bare_environment, tmp_path):
    """Runs the qgis_process of the QGIS that is being tested, with a profile under tmp_path."""
    environment = {**bare_environment(), "QT_QPA_PLATFORM": "offscreen"}
    # Debian 12's wrapper is broken, and the program itself lies beside it.
    unwrapped = Path(sys.base_prefix) / "bin/qgis_process.bin"
    program = unwrapped if unwrapped.exists() else "qgis_process"

    def run(arguments):
        command = [program, *arguments.split()]
        ended = subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True
        )
        assert ended.returncode == 0, ended.stderr
        own = ended.stderr.replace("DeprecationWarning: setapi()", "")  # QGIS 3.22 warns of itself
        assert "DeprecationWarning" not in own
        return ended.stdout

    assert desktop_tools.qgis_version() in run("--version")
    return run


@pytest.fixture(scope="session")
def pdf_text(needs):
    def pdf_text(path):
        needs("pdftotext")
        return subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8")

    return pdf_text


_windows_rule = []


def _refuse_open_files(event, details):
    if _windows_rule and event in ("os.rename", "os.remove"):
        held = set()
        for descriptor in os.listdir("/proc/self/fd"):
            with suppress(OSError):
                held.add(Path("/proc/self/fd", descriptor).readlink())
        for path in (Path(each).absolute() for each in details[: 1 + (event == "os.rename")]):
            if any(path == file or path in file.parents for file in held):
                raise PermissionError(13, "It is being used by another process", str(path))
        if event == "os.rename" and Path(details[1]).is_dir():
            raise FileExistsError(17, "It exists", str(details[1]))


sys.addaudithook(_refuse_open_files)


@pytest.fixture(params=["as here", "as on Windows"])
def either_system(request, needs):
    """True where an open file cannot be replaced, renamed or removed; Linux imitates that."""
    if request.param == "as on Windows" and os.name != "nt":
        needs()
        _windows_rule.append(True)
    yield bool(_windows_rule) or os.name == "nt"
    _windows_rule.clear()


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch, request):
    """No test sees the user's downloads, or another test's."""
    name = hashlib.sha256(request.node.nodeid.encode()).hexdigest()[:12]
    folder = tmp_path_factory.getbasetemp() / f"cache-{name}"
    monkeypatch.setenv("ISOSEIST_CACHE", str(folder))
    return folder


@pytest.fixture
def server(monkeypatch):
    """A web server on 127.0.0.1. See local_server.py."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with runpy.run_path(str(ROOT / "tests/local_server.py"))["serving"]() as running:
        yield running


@pytest.fixture(scope="session")
def made_up():
    """The agencies' files and services. See agencies.py."""
    return SimpleNamespace(**runpy.run_path(str(ROOT / "tests/agencies.py")))


@pytest.fixture
def italian():
    use_language("it_IT")
    yield
    use_language("en")


@pytest.fixture(scope="session")
def english_in():
    """Finds the words of English messages that no Italian one has, and flags, in some texts.

    A quoted word is the name of a column in the user's file.
    """

    def words(text):
        bare = re.sub(r"\{.*?\}|\"[a-z]+\"|\S*[/_]\S*|\S+\.(csv|json|gpkg|tif|pdf)\b", " ", text)
        return set(re.findall(r"(?<![\w-])[^\W\d]{2,}(?![\w-])", bare.replace("&", "").lower()))

    entries = list(po_file.entries((ROOT / "resources/translations/it.po").read_text("utf-8")))
    english = words(" ".join(entry.text for entry in entries))
    english -= words(" ".join(text for entry in entries for text in entry.translations))

    def find(texts, but=(), flags=False):
        found = {text: words(text) & english - set(but) for text in texts}
        for text in [] if flags else found:
            found[text] |= set(re.findall(r"(?<![\w-])--[a-z]\S*", text))
        return {text: each for text, each in found.items() if each}

    return find


@pytest.fixture(scope="session")
def source_models():
    """The folder of made-up OpenQuake source models, with OpenQuake's own hazard for each."""
    return Path(__file__).parent / "core" / "hazard" / "source_models"


@pytest.fixture
def catalogue_file(tmp_path):
    path = tmp_path / "catalogue.csv"
    path.write_text(
        "event_id,name,date,lat,lon,i0\n"
        "a,Middle,1801-05-06,43,13,VIII-IX\nb,North,1900,43.3,13.3,X\n"
        "c,South,1850-01-02,42.7,12.8,7\nd,Unsized,1860,43,13,\n"
    )
    return path
