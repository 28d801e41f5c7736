"""Made-up files and services of the agencies, written from what is published of their formats.

All of it is made up, EMSC's tensors and testimonies and the columns of INGV's felt reports too.
Only `replay` serves recorded replies, which it finds through ISOSEIST_DATA.
"""

import io
import json
import zipfile
from datetime import datetime, timedelta
from html import escape

import numpy as np


def shakemap_grid(field="MMI", value=None, lat=42.0, lon=13.0, half=1.0, side=41, **about):
    """A grid whose MMI falls from 9 by 3 for each degree north or south, and by 2 east or west."""
    about = {"event_id": "us1", "shakemap_originator": "us", "shakemap_version": 3, **about}
    steps = np.linspace(-half, half, side)
    rows = [
        f"{(lon + x + 180) % 360 - 180:.4f} {lat - y:.4f} 1.5 "
        f"{max(9 - 3 * abs(y) - 2 * abs(x), 1) if value is None else value:.2f}"
        for y in steps
        for x in steps
    ]
    attributes = " ".join(f'{name}="{text}"' for name, text in about.items())
    fields = ("LON", "LAT", "PGA", field)
    return "\n".join(
        [
            f'<?xml version="1.0"?><shakemap_grid {attributes}>',
            f'<event event_id="{about["event_id"]}" magnitude="6.3" depth="9" lat="{lat}" '
            f'lon="{lon}" event_timestamp="2020-04-06T01:32:39GMT" event_description="Made up"/>',
            f'<grid_specification lon_min="{lon - half}" lon_max="{(lon + half + 180) % 360 - 180}"'
            f' lat_min="{lat - half}" lat_max="{lat + half}" nlon="{side}" nlat="{side}"/>',
            *(f'<grid_field index="{n}" name="{name}"/>' for n, name in enumerate(fields, 1)),
            "<grid_data>",
            *rows,
            "</grid_data></shakemap_grid>",
        ]
    ).encode()


def event(number=1, time=datetime(2020, 4, 6, 1, 32, 39), **more):
    return {
        "number": number,
        "time": time,
        "lat": 42.0,
        "lon": 13.0,
        "depth": 9.0,
        "magnitude": 6.3,
        "type": "earthquake",
        "place": "Made up",
        **more,
    }


def id_of(agency, number):
    return {"usgs": f"us{number}", "emsc": f"20200406_{number:07}", "ingv": str(number)}[agency]


def feature(agency, own, products=None):
    properties = {"mag": own["magnitude"]}
    event_id, depth = id_of(agency, own["number"]), own["depth"]
    if agency == "usgs":
        properties.update(
            time=(own["time"] - datetime(1970, 1, 1)) // timedelta(milliseconds=1),
            place=own["place"],
            magType="mww",
            type=own["type"],
            ids=f",{event_id},at{own['number']},",
            **({"products": products} if products else {}),
        )
    else:
        properties.update(
            time=own["time"].isoformat() + "Z",
            flynn_region=own["place"],
            magtype="mw",
            evtype="ke" if own["type"] == "earthquake" else "km",
            unid=event_id,
            depth=depth,
        )
    position = [own["lon"], own["lat"], depth if agency == "usgs" else -depth]
    geometry = {"type": "Point", "coordinates": position}
    return {"type": "Feature", "id": event_id, "geometry": geometry, "properties": properties}


def quakeml(agency, own):
    event_id = id_of(agency, own["number"])
    public = f"smi:ingv/query?eventId={event_id}" if agency == "ingv" else f"q:emsc/{event_id}"
    values = {"time": own["time"].isoformat(), "latitude": own["lat"], "longitude": own["lon"]}
    origin = "".join(f"<{k}><value>{v}</value></{k}>" for k, v in values.items())
    plane = "<strike><value>140</value></strike><dip><value>50</value></dip>"
    plane += "<rake><value>-90</value></rake>"
    mechanism = f"<focalMechanism><nodalPlanes><nodalPlane1>{plane}</nodalPlane1></nodalPlanes>"
    return f"""<quakeml><eventParameters><event publicID="{public}"><type>{own["type"]}</type>
        <description><text>{escape(own["place"])}</text></description>
        <origin>{origin}<depth><value>{1000 * own["depth"]}</value></depth>
        <creationInfo><version>7</version><creationTime>2020-04-06T02:00:00</creationTime>
        </creationInfo></origin>
        <magnitude><type>Mw</type><mag><value>{own["magnitude"]}</value></mag></magnitude>
        {f"{mechanism}</focalMechanism>" if agency == "ingv" else ""}
        </event></eventParameters></quakeml>""".encode()


def _text(found):
    header = (
        "#EventID|Time|Latitude|Longitude|Depth/Km|MagType|Magnitude|EventLocationName|EventType"
    )
    row = "{number}|{time:%Y-%m-%dT%H:%M:%S.%f}|{lat}|{lon}|{depth}|Mw|{magnitude}|{place}|{type}"
    return "\n".join([header, *(row.format(**own) for own in found)]).encode()


def reports(count=40):
    """Latitude, longitude and intensity, in a line northwards."""
    return [(42 + n / 50, 13.0, round(max(8 - n / 9, 2), 1)) for n in range(count)]


def cells(count=40, responses=4):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {"cdi": degree, "nresp": responses, "name": "UTM:(33T)<br>Town"},
        }
        for lat, lon, degree in reports(count)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def rupture(lat=42.0):
    ring = [[13, lat - 0.1, 1], [13, lat + 0.1, 1], [13.1, lat + 0.1, 12], [13.1, lat - 0.1, 12]]
    geometry = {"type": "MultiPolygon", "coordinates": [[[*ring, ring[0]]]]}
    features = [{"type": "Feature", "properties": {}, "geometry": geometry}]
    return json.dumps({"metadata": {"reference": "made up"}, "features": features}).encode()


def testimonies(event_id):
    rows = [f"{lon},{lat},{round(degree)},{degree}" for lat, lon, degree in reports() * 3]
    lines = [f"#{event_id}", "#thumbnails 1.0", "#made up", "#longitude,latitude,iraw,icorr", *rows]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(f"{event_id}.txt", "\n".join(lines))
    return content.getvalue() + bytes(500)


def usgs_product(kind, *files, weight=10, host="https://earthquake.usgs.gov", **properties):
    return {
        "source": "us",
        "code": f"us{weight}",
        "status": "UPDATE",
        "preferredWeight": weight,
        "updateTime": 1586140000000,
        "properties": properties,
        "contents": {name: {"url": f"{host}/product/{kind}/{name}"} for name in files},
    }


class Agency:
    """Makes a test's server play an agency. Its `events` and `products` may be changed later.

    `most_rows` is the length at which it cuts a page short without saying so.
    """

    def __init__(self, server, agency, events=None, most_rows=20_000):
        self.agency, self.events, self.most_rows = agency, events or [event()], most_rows
        self.id = id_of(agency, self.events[0]["number"])
        plane = {"nodal-plane-1-strike": "140", "nodal-plane-1-dip": "50"}
        maps = "download/rupture.json", "download/grid.xml", "download/uncertainty.xml"
        self.products = {
            "origin": [usgs_product("origin", version="7")],
            "dyfi": [usgs_product("dyfi", "dyfi_geo_1km.geojson", "dyfi_geo_10km.geojson")],
            "moment-tensor": [usgs_product("mt", **plane, **{"nodal-plane-1-slip": "-90"})],
            "shakemap": [usgs_product("shakemap", *maps)],
        }
        tensors = "mt_source_catalog;mt_strike_1;mt_dip_1;mt_rake_1\nGFZ;1;89;0\nGCMT;140;50;-90"
        felt = "\n".join(["lat\tlon\tintensity", *("{}\t{}\t{}".format(*n) for n in reports())])
        server.routes.update(
            {
                "/fdsnws/event/1/query": self.answer,
                "/dyfi_geo_1km.geojson": cells(),
                "/dyfi_geo_10km.geojson": cells(10),
                "/rupture.json": rupture(),
                "/grid.xml": shakemap_grid(),
                "/uncertainty.xml": shakemap_grid("STDMMI", 0.4),
                "/testimonies-ws/api/search": testimonies(self.id),
                "/mtws/api/search": tensors.encode(),
                "/eventid/api/convert": json.dumps([{"id": self.id}]).encode(),
                "_mcs.txt": felt.encode(),
            }
        )

    def answer(self, asked):
        if "eventid" not in asked:
            return self._search(asked)
        for own in self.events:
            if asked["eventid"] in (id_of(self.agency, own["number"]), f"at{own['number']}"):
                if self.agency == "usgs":
                    return json.dumps(feature("usgs", own, self.products)).encode()
                return quakeml(self.agency, own)
        return (404, b"Error 404") if self.agency == "usgs" else (204,)

    def _search(self, asked):
        def is_wanted(own):
            limits = ("latitude", "lat"), ("longitude", "lon"), ("magnitude", "magnitude")
            start, end = (datetime.fromisoformat(asked[f"{k}time"]) for k in ("start", "end"))
            return start <= own["time"] <= end and all(
                float(asked.get(f"min{k}", -999)) <= own[n] <= float(asked.get(f"max{k}", 999))
                for k, n in limits
            )

        found = sorted(filter(is_wanted, self.events), key=lambda own: own["time"], reverse=True)
        found = found[: min(int(asked["limit"]), self.most_rows)]
        if not found and self.agency != "usgs":
            return (204,)
        if asked["format"] == "text":
            return _text(found)
        features = [feature(self.agency, own) for own in found]
        return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def replay(server, data):
    """Make a test's server play the USGS with its recorded replies."""
    folder = data / "feeds/usgs"

    def answer(asked):
        if "eventid" in asked:
            return (folder / f"detail-{asked['eventid']}.geojson").read_bytes()
        listed = [json.loads(path.read_bytes()) for path in sorted(folder.glob("detail-*"))]
        for each in listed:
            del each["properties"]["products"]
        return json.dumps({"type": "FeatureCollection", "features": listed}).encode()

    server.routes["/fdsnws/event/1/query"] = answer
    for line in (data / "feeds/index.csv").read_text().splitlines():
        file, address, _ = line.split(",")
        if "/product/" in address:
            server.routes[address.split("usgs.gov")[1]] = (data / "feeds" / file).read_bytes()
    server.routes["/boat_fault.txt"] = (data / "formats/ruptures/boat_fault.txt").read_bytes()
