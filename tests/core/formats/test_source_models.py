import json
import re

import numpy as np
import pytest
from isoseist.core import (
    HazardRequest,
    HazardSettings,
    InputError,
    prepare_hazard,
    read_events,
    read_source_model,
)
from isoseist.core.formats import source_models as reader

LAW = '<truncGutenbergRichterMFD aValue="3.8" bValue="1.0" minMag="5.0" maxMag="7.2"/>'


@pytest.fixture
def changed(source_models, write):
    def make(kind, old="", new="", name="model.xml"):
        text = (source_models / f"{kind}.xml").read_text()
        assert old in text
        return write(text.replace(old, new), name)

    return make


def tree(*sets):
    def branch(files, weight):
        return (
            f"<logicTreeBranch><uncertaintyModel>{files}</uncertaintyModel>"
            f"<uncertaintyWeight>{weight}</uncertaintyWeight></logicTreeBranch>"
        )

    inner = "".join(
        f'<logicTreeBranchSet uncertaintyType="{kind}">'
        f"{''.join(branch(*each) for each in branches)}</logicTreeBranchSet>"
        for kind, *branches in sets
    )
    return f"<nrml><logicTree>{inner}</logicTree></nrml>"


@pytest.mark.parametrize(
    ("kind", "setting", "yearly"),
    [
        ("point", "active", 10**-1.2 - 10**-3.4),
        ("area", "active", 10**-0.8 - 10**-3),
        ("complex-fault", "interface", 0.0498),
        ("characteristic-fault", "active", 0.006),
    ],
)
def test_a_source_has_its_setting_and_its_whole_rate(source_models, kind, setting, yearly):
    (source,), notes = read_source_model(source_models / f"{kind}.xml")
    assert (source.setting, source.total_rates.sum(), notes) == (setting, pytest.approx(yearly), [])


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("pointSource", "kiteFaultSource", "<kiteFaultSource>"),
        ("truncGutenbergRichterMFD", "YoungsCoppersmithMFD", "<YoungsCoppersmithMFD>"),
        ("WC1994", "GSCCascadia", "GSCCascadia"),
        ("<sourceGroup ", '<sourceGroup src_interdep="mutex" ', 'src_interdep="mutex"'),
        ("<sourceGroup ", '<sourceGroup tom="NegativeBinomialTOM" ', "NegativeBinomialTOM"),
        (LAW, LAW + "<slipList/>", "<slipList>"),
        (LAW, LAW + LAW, "twice"),
        ('probability="0.7"', 'probability="0.5"', "add up to 0.8"),
        ('depth="14"', 'depth="44"', "44"),
        ('aValue="3.8"', 'aValue="nan"', "aValue is missing"),
        ('maxMag="7.2"', 'maxMag="7e9"', "The largest magnitude"),
        ("22.0 38.0", "22.0 138.0", "Latitude"),
        ("22.0 38.0", "22.0", "geometry cannot be read"),
    ],
)
def test_what_is_not_supported_or_sound_is_refused_by_name_and_line(changed, old, new, named):
    with pytest.raises(InputError, match=rf"model\.xml, line \d+.*{re.escape(named)}"):
        read_source_model(changed("point", old, new))


def test_an_unknown_region_is_named_and_left_to_the_place(changed):
    (source,), (note,) = read_source_model(changed("point", "Active Shallow Crust", "Zone C"))
    assert not source.setting
    assert '"Zone C"' in note


@pytest.mark.parametrize(
    "law",
    [
        'incrementalMFD"><min_mag>5 5.5</min_mag><bin_width>0.5</bin_width>',
        'arbitraryMFD"><magnitudes>5 5.5 5.5 6 6.5</magnitudes>',
    ],
)
def test_each_point_of_many_has_its_own_rates(source_models, write, law):
    text = (source_models / "multi-point.xml").read_text()
    text = re.sub("(?<=<gml:posList>)[^<]*", "22 38 23 39", text)
    rates = "<occurRates>1 2 3 4 5</occurRates><lengths>2 3</lengths></multiMFD>"
    text = re.sub('(?s)(?<=kind=").*</multiMFD>', law + rates, text)
    (source,), _ = read_source_model(write(text, "model.xml"))
    assert source.points.tolist() == [[38, 22], [39, 23]]
    assert source.sizes.tolist() == [5, 5.5, 6, 6.5]
    assert source.rates.tolist() == [[1, 2, 0, 0], [0, 3, 4, 5]]


def test_many_single_points_are_joined_with_no_rate_lost(source_models, write):
    text = (source_models / "point.xml").read_text()
    text = re.sub("(?s)<pointSource.*</pointSource>", lambda found: found[0] * 30, text)
    (source,), _ = read_source_model(write(text, "model.xml"))
    assert source.total_rates.sum() == pytest.approx(30 * (10**-1.2 - 10**-3.4))


def test_a_logic_tree_weighs_its_models(changed, write):
    changed("characteristic-fault", name="fault.xml")
    changed("complex-fault", name="trench.xml")
    branches = "sourceModel", ("fault.xml\n trench.xml", 0.25), ("fault.xml", 0.75)
    sources, _ = read_source_model(write(tree(branches), "tree.xml"))
    assert [each.rates.sum() for each in sources] == pytest.approx([0.006, 0.25 * 0.0498])
    for sets, named in {
        (branches, ("bGRRelative", ("0.1", 1))): "bGRRelative",
        (("sourceModel", ("fault.xml", 0.5)),): "add up to 0.5",
        (("sourceModel", ("gone.xml", 1)),): "gone.xml",
        (("sourceModel", ("tree.xml", 1)),): "within another",
    }.items():
        with pytest.raises(InputError, match=named):
            read_source_model(write(tree(*sets), "tree.xml"))


def test_oversized_and_deeply_nested_files_are_refused(changed, monkeypatch):
    with pytest.raises(InputError, match="nested more deeply"):
        read_source_model(changed("point", LAW, "<a>" * 100_000))
    monkeypatch.setattr(reader, "MAX_SOURCE_BYTES", 500)
    with pytest.raises(InputError, match="too large for a source model"):
        read_source_model(changed("point"))


def test_a_source_model_is_no_catalogue_and_idle_settings_are_named(source_models):
    path = str(source_models / "point.xml")
    with pytest.raises(InputError, match="Make a hazard map of it"):
        read_events(path)
    settings = HazardSettings(decluster=True, max_magnitude=7)
    (said,) = prepare_hazard(HazardRequest(path, settings=settings)).hazard.alerts
    assert "no use for: Remove foreshocks and aftershocks, Largest magnitude" in said


def faults(write, *properties):
    line = {"type": "LineString", "coordinates": [[22, 38], [22, 38.45]]}
    features = [{"type": "Feature", "geometry": line, "properties": each} for each in properties]
    return str(write(json.dumps({"type": "FeatureCollection", "features": features}), "f.geojson"))


def test_a_fault_releases_the_moment_that_its_slip_gathers(write):
    told = {"name": "Long", "slip_type": "Normal", "average_dip": "(30,20,40)"}
    path = faults(write, {**told, "lower_seis_depth": "(10,,)", "net_slip_rate": "(2.0,1,3)"})
    hazard = prepare_hazard(HazardRequest(path)).hazard
    (fault,) = hazard.sources
    # It is 50 km long and 20 km wide, which Wells & Coppersmith give a normal fault of M 7.2.
    released = fault.rates @ 10 ** (1.5 * fault.sizes + 9.05)
    assert released == pytest.approx(3e10 * 50e3 * 20e3 * 0.002, rel=0.01)
    assert (fault.name, fault.sizes[-1]) == ("Long", 7.15)
    assert np.diff(np.log10(fault.rates)) == pytest.approx(-0.1)
    assert "Only the mapped faults count" in hazard.alerts[0]
    capped = prepare_hazard(HazardRequest(path, settings=HazardSettings(max_magnitude=6.5))).hazard
    assert capped.sources[0].sizes[-1] == 6.45


def test_a_fault_with_no_slip_rate_stops_the_run_or_is_named(write):
    path = faults(write, {"moves": 1.5}, {"moves": None})
    chosen = {"catalogue_columns": {"slip_rate": "moves"}}
    with pytest.raises(InputError, match="feature 2.*no slip rate"):
        prepare_hazard(HazardRequest(path, **chosen))
    hazard = prepare_hazard(HazardRequest(path, reading={"skip_bad_rows": True}, **chosen)).hazard
    assert "1 of the faults (2)" in hazard.alerts[1]
