"""From the names of building types to shares of the classes."""

import numpy as np
import pandas as pd
import pytest
from isoseist.core import InputError, TypeTable
from isoseist.core.impact.stock.ems_types import shares_of
from isoseist.core.impact.stock.gem_taxonomy import gem_shares
from isoseist.core.impact.stock.national import national_shares
from isoseist.core.impact.stock.schemes import PAGER_ONLY, meanings_of
from isoseist.core.support.files import write_csv


def strength(name):
    return TypeTable.of([name]).shares[0] @ np.arange(6)


def test_the_ems_types_are_as_published(data):
    published = pd.read_csv(data / "exposure/ems-types.csv", index_col="ems_type")
    expected = published.filter(like="vc_prior").to_numpy()
    assert TypeTable.of(list(published.index)).shares == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("MUR+STRUB/LWAL+CDN/HBET:1-3", "M1"),
        ("MUR+ADO/HEX:1", "M2"),
        ("MUR+CLBRS+MOC/LWAL+DNO/H:2/FC", "M6"),
        ("MCF/LWAL+DUM/H:1", "M7"),
        ("CR/LFINF(CBH)+CDL+LFC:11.0/HBET:1-3", "RC1-L"),
        ("CR/LDUAL+CDH+LFC:25.0/HBET:1-3", "RC3-H"),
        ("CR/LWAL+CDH+LFC:0.0/HBET:1-3", "RC2-M"),
        ("CR+PC/LWAL+CDM/H:2", "RC6-M"),
        ("CR_LFM-DUH_H3", "RC1-H"),
        ("cr/lfls/h:2/res", "RC4"),
        ("S/LFBR+CDM/H:1/IND", "S-M/H"),
        ("W+WLI/LWAL+DUL/H:1", "T2-L"),
        ("DX+D99/MUR+STRUB+MO99/LWAL+DNO/DY+D99/MUR+STRUB+MO99/LWAL+DNO/H99/Y99/F99+FWC99", "M1"),
        ("MIX(EU-S)/L99+CDN", "M1 M2 S-L"),
    ],
)
def test_gem_taxonomy_by_its_grammar(text, types):
    shares, found = gem_shares(text)
    assert found == types
    assert " " in types or shares == pytest.approx(shares_of(types))


def test_what_is_weaker_comes_out_weaker():
    for names in (
        "MUR+STRUB/H:1 MUR+CL/H:5 MUR+CL/H:1 MCF/LWAL+CDL MCF/LWAL+CDH",
        "CR/LFINF+CDL/HBET:7-/SOS CR/LFINF+CDL/HBET:7- CR/LFINF+CDL/H:2 CR/LFINF CR/LFINF+CDH",
        "Adobe Ladrillo Hormigón Acero",
    ):
        assert np.diff(list(map(strength, names.split()))).min() > 0
    assert not TypeTable.of(["G", "Very nice", "LWAL/CR", "12"]).is_mapped.any()


def test_a_name_is_read_in_the_scheme_of_its_neighbours():
    assert TypeTable.of(["C1", "B", "D2"]).shares[0].tolist() == [0, 0, 1, 0, 0, 0]
    pager = TypeTable.of(["C1", "UFB3", "C3M"])
    assert pager.shares[0] == pytest.approx(shares_of("RC1-M RC1-H"))
    assert pager.sources[0].startswith("Model-made: PAGER")
    codes = [name.partition(":")[0] for name in national_shares()]
    assert all(meanings_of(codes, PAGER_ONLY))


def test_either_half_of_any_shares_is_shares_too():
    shares = np.random.default_rng(1).dirichlet(np.full(6, 0.3), 200)
    tilts = TypeTable(tuple(map(str, range(200))), shares, ("",) * 200).tilts
    assert tilts.sum(axis=1) == pytest.approx(0, abs=1e-9)
    assert min((shares + tilts).min(), (shares - tilts).min()) > -1e-9
    assert (tilts @ np.arange(6) <= 0).all()
    assert not TypeTable.of(list("ABCDEF")).tilts.any()


def test_a_table_is_saved_edited_and_given_again(tmp_path, write):
    usual, path = TypeTable.of(["CR/LFINF", "W/LWAL", "odd"]), tmp_path / "types.csv"
    table = usual.to_table()
    table.loc[1, list("ABCDEF")] = 0, 40, 60, 0, 0, 0
    write_csv(path, table)
    again = TypeTable.of(usual.names, TypeTable.read(path))
    assert again.sources == (usual.sources[0], "The user's own.", "")
    assert again.shares[1].tolist() == [0, 0.4, 0.6, 0, 0, 0]
    short = TypeTable.read(write("type;class\n1;b\n2;A=1/4\n".replace("A=1/4", "M5")))
    assert short.shares.tolist() == [[0, 1, 0, 0, 0, 0], [0.25, 0.5, 0.25, 0, 0, 0]]
    for text, words in (
        ("type,A,B\nx,0.5,0.2", "line 2: its shares do not add up"),
        ("type,class\nx,A\nx,B", "line 3: it repeats"),
        ("type,class\nx,G", 'the class "G" is not known'),
        ("type,colour\nx,red", "needs the column type"),
    ):
        with pytest.raises(InputError, match=words):
            TypeTable.read(write(text))
