"""Made-up files and services of the agencies, written from what is published of their formats.

Nothing here is a recorded reply. Tests that replay those find them through ISOSEIST_DATA.
"""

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
