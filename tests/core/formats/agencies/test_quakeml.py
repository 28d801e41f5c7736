"""QuakeML 1.2 as its schema defines it. The earthquakes are made up."""

import pytest
from isoseist.core import InputError, read_events


def origin(name, lat, more=""):
    return (
        f'<origin publicID="{name}"><time><value>2020-03-04T05:06:07Z</value></time>{more}'
        f"<latitude><value>{lat}</value></latitude><longitude><value>13</value></longitude>"
        "</origin>"
    )


def magnitude(kind, value, more=""):
    return (
        f'<magnitude publicID="{kind}"><mag><value>{value}</value></mag><type>{kind}</type>{more}'
        "</magnitude>"
    )


def status(word):
    return f"<evaluationStatus>{word}</evaluationStatus>"


PLAIN = origin("o", 42) + magnitude("Mw", 6)


@pytest.fixture
def read(write):
    def read(*events):
        body = "".join(f'<event publicID="e/{n}">{each}</event>' for n, each in enumerate(events))
        path = write(f"<quakeml><eventParameters>{body}</eventParameters></quakeml>")
        found, notes = read_events(path)
        return found, " ".join(notes)

    return read


@pytest.mark.parametrize(
    "first, preferred, is_noted",
    [
        (status("rejected"), "", False),
        (status("rejected"), "a", False),
        (status("preliminary"), "", True),
        (status("final") + "<type>centroid</type>", "", True),
        (status("final"), "b", False),
    ],
)
def test_which_origin_counts(read, first, preferred, is_noted):
    origins = origin("a", 40, first) + origin("b", 42.5, status("reviewed"))
    events, notes = read(f"<preferredOriginID>{preferred}</preferredOriginID>{origins}")
    assert events["lat"].tolist() == [42.5] and ("no origin is preferred" in notes) == is_noted


def test_an_event_whose_only_origin_is_rejected_is_left_out(read):
    events, notes = read(PLAIN, origin("a", 40, status("rejected")) + magnitude("Mw", 6.5))
    assert list(events.index) == ["0"] and '1 "rejected"' in notes


@pytest.mark.parametrize(
    "more, expected",
    [
        (magnitude("Mww", 6.7), (6.7, "Mw")),
        (magnitude("Mww", 6.7, status("rejected")) + magnitude("Ms", 6.1), (6.1, "Ms")),
        (magnitude("Mww", 6.7) + "<preferredMagnitudeID>mb</preferredMagnitudeID>", (5.6, "mb")),
        (
            magnitude("Me", 7) + "<preferredMagnitudeID>Me</preferredMagnitudeID>",
            (7, "Me (energy)"),
        ),
    ],
)
def test_which_magnitude_counts(read, more, expected):
    events, notes = read(origin("o", 42) + magnitude("mb", 5.6) + more)
    assert tuple(events.iloc[0][["magnitude", "magnitude_type"]]) == expected
    assert ("no magnitude is preferred" in notes) == ("preferred" not in more)


def test_the_description_that_is_a_name(read):
    def name(*kinds):
        texts = (f"<description><text>A {k}</text><type>{k}</type></description>" for k in kinds)
        return read(PLAIN + "".join(texts))[0]["name"].iloc[0]

    assert name("local time", "region name", "earthquake name") == "A earthquake name"
    assert name("felt report", "Flinn-Engdahl region") == "A Flinn-Engdahl region"
    assert name("local time") == ""


def test_nodal_planes(read):
    def mechanism(attribute):
        planes = "".join(
            f"<nodalPlane{n}><strike><value>{strike}</value></strike>"
            f"<dip><value>{dip}</value></dip><rake><value>-90</value></rake></nodalPlane{n}>"
            for n, strike, dip in ((1, 330, 40), (2, 150, 50))
        )
        return f"<focalMechanism><nodalPlanes {attribute}>{planes}</nodalPlanes></focalMechanism>"

    tensor = "<focalMechanism><momentTensor/></focalMechanism>"
    given = mechanism('preferredPlane="2"'), tensor + mechanism(""), tensor
    events, notes = read(*(PLAIN + each for each in given))
    assert events[["mechanism", "strike", "dip"]].fillna(0).to_numpy().tolist() == [
        ["normal", 150, 50],
        ["normal", 0, 0],
        ["", 0, 0],
    ]
    assert "both are candidates, for 1." in notes and "is not used, for 2." in notes


def test_every_type_of_event_in_the_schema(read):
    others = """not existing, anthropogenic event, collapse, cavity collapse, mine collapse,
    building collapse, explosion, accidental explosion, chemical explosion, controlled explosion,
    experimental explosion, industrial explosion, mining explosion, quarry blast, road cut,
    blasting levee, nuclear explosion, induced or triggered event, rock burst, reservoir loading,
    fluid injection, fluid extraction, crash, plane crash, train crash, boat crash, other event,
    atmospheric event, sonic boom, sonic blast, acoustic noise, thunder, avalanche, snow avalanche,
    debris avalanche, hydroacoustic event, ice quake, slide, landslide, rockslide, meteorite,
    volcanic eruption"""
    kinds = ["earthquake", "not reported", "null", *map(str.strip, others.split(","))]
    events, notes = read(*(f"{PLAIN}<type>{kind}</type>" for kind in kinds))
    assert list(events.index) == ["0", "1", "2"]
    assert all(f'1 "{kind}"' in notes for kind in kinds[3:])


@pytest.mark.parametrize(
    "text",
    [
        "<quakeml><eventParameters/></quakeml>",
        '{"type": "FeatureCollection", "features": []}',
        "#EventID|Time|Latitude|Longitude|Depth/km|MagType|Magnitude\n",
    ],
)
def test_a_search_that_found_nothing(write, text):
    with pytest.raises(InputError, match="has no earthquakes"):
        read_events(write(text))
