"""Each field of an agency's format means what that format's definition says. All are made up."""

import pytest
from isoseist.core.formats.sources import read_source


def told(notes):
    return " ".join(notes)


@pytest.mark.parametrize("column", ["mechanism", "setting"])
@pytest.mark.parametrize(
    "words, kind",
    [
        ("Subduction Intraslab", "slab"),
        ("Subduction InSlab", "slab"),
        ("subduction - intraplate", "slab"),
        ("Subduction Interface", "interface"),
    ],
)
def test_an_intraslab_earthquake_is_no_interface(write, column, words, kind):
    source = read_source(write(f"lat,lon,magnitude,{column}\n-33,-71,7.8,{words}\n")).source
    assert getattr(source, column) == kind
