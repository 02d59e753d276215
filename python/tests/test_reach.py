import io

import geopandas
import pytest
from geopandas.testing import assert_geodataframe_equal

import velohop


def assert_printed(frame, printed):
    expected = geopandas.read_file(io.BytesIO(printed.encode()))
    assert_geodataframe_equal(frame, expected, check_dtype=False, check_geom_type=True)
    assert frame.is_valid.all() and (frame.area_km2 > 0).all()


def test_one_place_equals_the_command(region, ask):
    flags = {"depart": "08:00", "minutes": [5, 12], "operators": "Velo"}
    frame = region.reach((49.993, 9.99), **flags)
    assert list(frame) == ["minutes", "area_km2", "stops", "geometry"]
    assert_printed(frame, ask("reach", **{"from": "49.993,9.99"}, **flags))


def test_a_window_from_many_places_equals_the_command(region, ask, places, tmp_path):
    flags = {"depart": "08:00", "depart_until": "08:10", "percentiles": "25,75", "minutes": 10}
    places.to_csv(tmp_path / "places.csv", index=False)
    printed = ask("reach", origins=tmp_path / "places.csv", **flags)
    assert_printed(region.reach(origins=places, **flags), printed)
    region.reach(origins=places, out=tmp_path / "areas.geojson", **flags)
    assert (tmp_path / "areas.geojson").read_text() == printed


def test_ids_keep_their_type(region, places):
    frame = region.reach(places.assign(id=[7, 5, 3, 1]), depart="08:00", minutes=[2, 4])
    assert list(frame.id) == [7, 7, 5, 5, 3, 3, 1, 1]
    assert region.reach(origins=places[:0], depart="08:00").empty


def test_it_needs_one_place_or_origins(region, places):
    for where in [{}, {"from_": "Market", "origins": places}]:
        with pytest.raises(velohop.UsageError, match="either one place, or origins"):
            region.reach(depart="08:00", **where)
