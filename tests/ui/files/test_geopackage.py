import numpy as np
import pandas as pd
from isoseist.ui.files.geopackage import Features, write_geopackage
from osgeo import ogr


def test_any_column_reads_back_through_gdal(tmp_path):
    odd = 'a "b" = ?; --'
    table = pd.DataFrame(
        {
            odd: ["x'); DROP TABLE t", "é"],
            "fid": [7, 7],
            "FID": [1.5, np.nan],
            "code": ["007", "8"],
            "count": ["12", ""],
            **{f"c{n}": [n, -n] for n in range(1000)},
        }
    )
    layer = Features.points("t", np.array([43, np.nan]), np.array([13.0, 0]), table)
    write_geopackage(tmp_path / "t.gpkg", [layer])
    package = ogr.Open(str(tmp_path / "t.gpkg"))
    first, second = package.GetLayer("t")
    names = odd, "fid", "FID_", "code", "count", "c999"
    assert [first[name] for name in names] == ["x'); DROP TABLE t", 7, 1.5, "007", 12, 999]
    assert [second[name] for name in names] == ["é", 7, None, "8", None, -999]
    assert (first.geometry().GetPoint_2D(), second.geometry()) == ((13, 43), None)
    package.GetLayer("t").SetSpatialFilterRect(12, 42, 14, 44)
    assert [feature[odd] for feature in package.GetLayer("t")] == [first[odd]]
