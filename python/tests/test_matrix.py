import io

import geopandas
import pandas
import pyarrow
import pytest
import shapely
from pandas.testing import assert_frame_equal

import velohop


@pytest.mark.parametrize(
    "flags",
    [
        {"depart": "08:00"},
        {"depart": "08:00", "max_minutes": 35, "threads": 1},
        {"depart": "08:00", "operators": [], "max_walk": 20},
        {"depart": "08:00", "depart_until": "08:20"},
        {"depart": "08:00", "depart_until": "08:20", "percentiles": [75, 25], "max_minutes": 40},
        {"arrive": "09:00"},
    ],
    ids=str,
)
def test_it_equals_the_command(region, ask, places, tmp_path, flags):
    origins, destinations = tmp_path / "origins.csv", tmp_path / "destinations.csv"
    places.to_csv(origins, index=False)
    places[1:].to_csv(destinations, index=False)
    printed = ask("matrix", origins=origins, destinations=destinations, **flags)

    frame = region.matrix(places, places[1:], **flags)
    assert_frame_equal(frame, pandas.read_csv(io.StringIO(printed), dtype=dict(frame.dtypes)))
    assert_frame_equal(frame, region.matrix(origins, str(destinations), **flags))
    region.matrix(places, places[1:], out=tmp_path / "out.csv", **flags)
    assert (tmp_path / "out.csv").read_text() == printed


def test_every_kind_of_table_means_the_same(region, places, tmp_path):
    points = geopandas.points_from_xy(places.lon, places.lat, crs=4326)
    located = geopandas.GeoDataFrame(places[["id"]], geometry=points)
    metres = located.to_crs(25832)
    located.to_parquet(tmp_path / "places.parquet")
    expected = region.matrix(places, depart="08:00")
    for table in [
        places.set_index("id"),
        places.to_dict("records"),
        pyarrow.table(places),
        places.rename(columns={"id": "ID", "lat": "Latitude", "lon": "lng"}),
        places[["id"]].assign(place=places.lat.astype(str) + "," + places.lon.astype(str)),
        located,
        located.set_crs(None, allow_override=True),
        located.to_wkb(),
        metres.rename_geometry("centre").assign(place="Market"),
        metres.assign(geometry=metres.buffer(50, cap_style="square")),
        metres.set_index("id").geometry,
        pandas.DataFrame(metres),
        dict(zip(places.id, zip(places.lat, places.lon))),
        tmp_path / "places.parquet",
    ]:
        assert_frame_equal(region.matrix(table, depart="08:00"), expected)


def test_ids_keep_their_type_and_a_list_is_numbered(built, places):
    frame = velohop.matrix(
        built,
        places.assign(id=[7, 5, 3, 1]),
        ["Market", shapely.Point(9.99, 49.993)],
        depart="8:00",
    )
    assert list(frame.from_id) == [7, 7, 5, 5, 3, 3, 1, 1]
    assert list(frame.to_id) == [0, 1] * 4
    assert "OpenStreetMap" in frame.attrs["attribution"][0]
    frame.loc[0, "travel_s"] = 1
    assert frame.travel_s[0] == 1


def test_an_empty_table_gives_no_rows(region, places):
    for ends in [(places[:0], places), (places, [])]:
        frame = region.matrix(*ends, depart="08:00")
        assert (len(frame), list(frame)) == (0, ["from_id", "to_id", "travel_s", "trips"])


def test_a_point_off_the_map_warns_and_gets_no_times(region):
    with pytest.warns(velohop.VelohopWarning, match="off the map, which get no times: 1"):
        frame = region.matrix(["Market", (10.0, 10.0)], depart="08:00")
    assert list(frame.travel_s.isna()) == [False, True, True, True]


def test_parquet_is_written_by_the_name_or_the_flag(region, places, tmp_path):
    expected = region.matrix(places, depart="08:00")
    for name, format in [("times.parquet", None), ("times.bin", "parquet")]:
        region.matrix(places, depart="08:00", out=tmp_path / name, format=format)
        assert_frame_equal(pandas.read_parquet(tmp_path / name), expected, check_dtype=False)


def test_progress_is_told_up_to_the_end(region, places):
    told = []
    region.matrix(places, depart="08:00", progress=lambda *now: told.append(now))
    assert told[-1] == ("origins", 4, 4)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda it: it.assign(id=["a", "b", "a", "c"]), 'origins: place 3: the id "a" is also'),
        (lambda it: it.assign(id=["a", None, "b", "c"]), "place 2 has no id"),
        (lambda it: it.drop(columns="lon"), "it has id, lat"),
        (lambda it: it.assign(lat=[50, None, 50, 50]), "'007' does not say where it is"),
        (lambda it: it.assign(lat=5_540_000), "not a latitude"),
        (lambda it: it.assign(geometry=shapely.Point(570_000, 5_540_000)), "to_crs"),
    ],
)
def test_a_bad_table_is_refused(region, places, spoil, message):
    with pytest.raises(velohop.UsageError, match=message):
        region.matrix(spoil(places), depart="08:00")


def test_bad_flags_are_refused(region, places):
    for flags in [{"percentiles": [0]}, {"percentiles": 300}, {"percentiles": [2.5]}]:
        with pytest.raises(velohop.UsageError, match="percentiles: "):
            region.matrix(places, depart="08:00", depart_until="08:05", **flags)
    with pytest.raises(velohop.UsageError, match="threads: write up to 1024"):
        region.matrix(places, depart="08:00", threads=1025)
    with pytest.raises(TypeError, match="single place in a list"):
        region.matrix((49.993, 9.99), places, depart="08:00")
    with pytest.raises(velohop.UsageError, match="format: "):
        region.matrix(places, depart="08:00", format="csv")
    with pytest.raises(TypeError, match="'suggest'"):
        region.matrix(places, depart="08:00", suggest=True)
