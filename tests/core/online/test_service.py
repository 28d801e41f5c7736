import json
import runpy
from pathlib import Path

import pytest
from isoseist.core import InputError, ScenarioRequest, Source
from isoseist.core.online.cache import cached_files, clear_cache
from isoseist.core.online.faults import FAULTS, FAULTS_FILE, download_faults
from isoseist.core.online.transport import plain_transport
from isoseist.core.scenarios.scenario import Scenario, prepare_scenario

_SHARED = runpy.run_path(str(Path(__file__).parents[2] / "bad_days.py"))
globals().update({k: v for k, v in _SHARED.items() if k.startswith("test_") or k == "service"})


@pytest.fixture
def transport():
    return plain_transport


@pytest.mark.parametrize(
    "address", ["example.org", "ftp://example.org", "http://a@b", "http://a?b"]
)
def test_a_mirror_must_be_a_plain_address(address):
    with pytest.raises(InputError, match="not the address of a server"):
        FAULTS.at(address)


def test_faults_are_downloaded_whole_and_a_result_opens_without_them(
    server, monkeypatch, own_cache
):
    request = ScenarioRequest(Source(-25, 134, magnitude=7), faults="gem")
    with pytest.raises(InputError, match="have not been downloaded"):
        prepare_scenario(request)
    line = {"type": "LineString", "coordinates": [[133.5, -25], [134.5, -25]]}
    content = json.dumps({"features": [{"geometry": line, "properties": {}}]}).encode()
    server.routes[FAULTS_FILE] = [content, b'{"features": [{"properties": {"a": 1}}]}']
    monkeypatch.setenv("ISOSEIST_FAULTS_SERVER", server.url)
    path = download_faults()
    with pytest.raises(InputError, match="no map of faults"):
        download_faults()
    assert (cached_files(), path.read_bytes()) == ([path], content)
    scenario, sites = prepare_scenario(request)
    assert "weighs 1 fault nearby, from the GEM" in " ".join(scenario.decay.notes)
    (own_cache / "mine.txt").write_text("not a download")
    assert (clear_cache(), cached_files(), (own_cache / "mine.txt").exists()) == (1, [], True)
    again = Scenario.from_json(json.loads(json.dumps(scenario.to_json(sites))), "")
    assert (again.decay.notes, again.decay.likely) == (scenario.decay.notes, scenario.decay.likely)
    assert len(server.asked) == 2
