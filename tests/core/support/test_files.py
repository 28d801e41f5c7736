import csv
from pathlib import Path

import pandas as pd
import pytest
from isoseist.core import InputError, read_sites
from isoseist.core.support.files import Staging, check_not_input, write_csv


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_failure_while_replacing_restores_everything(tmp_path, monkeypatch):
    for name in ("a", "a-wal", "c", "old"):
        (tmp_path / name).write_text("earlier")
    before, replace = contents(tmp_path), Path.replace

    def locked(self, target):
        if self.name == "c" and self.parent.name != ".earlier":
            raise PermissionError(13, "In use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="In use"), Staging(tmp_path) as staging:
        for name in "abc":
            (staging.path / name).write_text("new")
        staging.commit(["old"])
    assert contents(tmp_path) == before


def test_committing_removes_stale_journals_and_nothing_else(tmp_path):
    for name in ("a", "a-wal", "notes"):
        (tmp_path / name).write_text("earlier")
    with Staging(tmp_path) as staging:
        (staging.path / "a").write_text("new")
        staging.commit()
    assert contents(tmp_path) == {"a": "new", "notes": "earlier"}


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    names = ["=1+1", "+SUM(A1)", "-cmd", "@x", "-12.5", "'=kept", "Sant'Agata"]
    table = pd.DataFrame({"=name": names, "lat": -33.5, "lon": -70})
    write_csv(tmp_path / "out.csv", table)
    header, *rows = csv.reader((tmp_path / "out.csv").read_text().splitlines())
    assert header[0] == "'=name"
    assert [row[0] for row in rows][:5] == ["'=1+1", "'+SUM(A1)", "'-cmd", "'@x", "-12.5"]
    assert rows[0][1:] == ["-33.5", "-70"]
    assert read_sites(tmp_path / "out.csv").rows["=name"].tolist() == names


def test_an_input_is_never_overwritten(write, tmp_path):
    with pytest.raises(InputError, match="is an input"):
        check_not_input([tmp_path / "." / "felt.csv"], [write("x"), None])


@pytest.mark.parametrize("rows", [0, 10_000, 25_001])
def test_a_long_table_is_written_in_parts_as_one_file(tmp_path, rows):
    table = pd.DataFrame({"città": [f"a\nè{n}" for n in range(rows)], "n": range(rows)})
    write_csv(tmp_path / "t.csv", table)
    assert (tmp_path / "t.csv").read_bytes() == table.to_csv(index=False).encode("utf-8-sig")
