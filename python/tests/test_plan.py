import dataclasses
import json
import pickle
import time
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy
import pandas
import pytest
import shapely

import velohop

FROM, TO = "49.993,9.99", "50.0325,10.136"
EIGHT = "2026-05-12T08:00"


@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"suggest": True},
        {"suggest": True, "weights": (0, 9, 10)},
        {"depart_until": "08:40"},
        {"algorithm": "mr-od"},
        {"operators": []},
        {"operators": "Hop"},
        {"count_rentals": True},
        {"max_walk": 2.5},
        {"max_bike": 10},
        {"max_trips": 0},
        {"max_rentals": 0},
        {"no_bike_on_board": True},
        {"vehicles": ["bus", "tram"]},
        {"own_bike": True},
        {"no_geometry": True},
    ],
    ids=str,
)
def test_each_flag_does_what_the_command_does(region, ask, flags):
    plan = region.plan(FROM, TO, depart=EIGHT, **flags)
    printed = ask("plan", **{"from": FROM}, to=TO, depart=EIGHT, format="json", **flags)
    assert plan.to_dict() == json.loads(printed)
    assert (plan == region.plan(FROM, TO, depart=EIGHT)) == (not flags)


def test_it_prints_as_the_command_does(region, ask):
    plan = region.plan(FROM, TO, arrive="09:30")
    assert str(plan) == ask("plan", **{"from": FROM}, to=TO, arrive="09:30")


def test_suggestions_have_tags_and_real_times(region):
    plan = region.plan((49.993, 9.99), "stop:city:lakeside", depart=EIGHT, suggest=True)
    first = plan.journeys[0]
    assert "best" in first.tags
    assert (first.arrival - first.departure).total_seconds() == first.duration_s
    assert first.departure >= datetime(2026, 5, 12, 8, tzinfo=ZoneInfo(region.timezone))
    assert first.legs[-1].to.stop_id == "city:lakeside"
    assert pickle.loads(pickle.dumps(plan)) == plan


def test_every_kind_of_place_means_the_same(region):
    plan = region.plan(FROM, "stop:city:lakeside", depart=EIGHT)
    row = pandas.Series({"lon": 9.99, "lat": 49.993})
    for place in [row, (49.993, 9.99), numpy.array([49.993, 9.99]), shapely.Point(9.99, 49.993)]:
        assert region.plan(place, "Lakeside", depart=EIGHT) == plan
    assert region.plan(plan.from_, plan.to, depart=EIGHT) == plan


def test_every_kind_of_time_means_the_same(region):
    naive = datetime(2026, 5, 12, 8)
    aware = naive.replace(tzinfo=ZoneInfo(region.timezone))
    plan = region.plan(FROM, TO, depart=EIGHT)
    for when in [
        naive,
        naive.time(),
        aware,
        aware.astimezone(UTC),
        pandas.Timestamp(aware).tz_convert("Asia/Tokyo"),
        numpy.datetime64(naive),
    ]:
        assert region.plan(FROM, TO, depart=when) == plan


def test_the_classes_have_the_fields_of_the_schema():
    path = Path(__file__).parents[2] / "schemas/result.schema.json"
    schema = json.loads(path.read_text())
    for name in ["Plan", "Journey", "Leg", "Location", "Stopover", "Alert"]:
        names = {field.name for field in dataclasses.fields(getattr(velohop, name))}
        public = {it.rstrip("_") for it in names if not it.startswith("_")}
        assert public == set(schema["$defs"].get(name, schema)["properties"])


def test_legs_become_frames(region, ask):
    frame = region.plan(FROM, TO, depart=EIGHT).to_geodataframe()
    printed = ask("plan", **{"from": FROM}, to=TO, depart=EIGHT, format="geojson")
    features = json.loads(printed)["features"]
    assert frame.crs == "EPSG:4326"
    assert list(frame.geometry) == [shapely.geometry.shape(it["geometry"]) for it in features]
    for column in ["journey", "trips", "mode", "distance_m"]:
        assert list(frame[column]) == [it["properties"][column] for it in features]
    assert frame["arrival"][0].isoformat() == features[0]["properties"]["arrival"]


def test_no_journey_is_no_error(region):
    plan = region.plan(FROM, TO, depart=EIGHT, max_walk=0, max_trips=0)
    assert plan.reason and not plan.journeys
    assert plan.to_geodataframe().empty


@pytest.mark.parametrize(
    ("changes", "kind", "message"),
    [
        ({"to": "Atlantis"}, velohop.UsageError, 'to: "Atlantis" is not a place'),
        ({"to": (9.99, 49.993)}, velohop.UsageError, "look swapped"),
        ({"to": (float("nan"), 9)}, velohop.UsageError, "not a latitude"),
        ({"to": shapely.Point()}, velohop.UsageError, "to: the point is empty"),
        ({"to": 5}, TypeError, "to: a place is"),
        ({"depart": datetime(2020, 1, 1)}, ValueError, "outside the built dates"),
        ({"depart": date(2026, 5, 12)}, velohop.UsageError, "is not a time"),
        ({"depart": None}, velohop.UsageError, "a time is needed"),
        ({"depart": 8}, TypeError, "depart: a time is"),
        ({"operators": ["Nobody"]}, velohop.UsageError, "operators: "),
        ({"algorithm": "best"}, velohop.UsageError, "no algorithm"),
        ({"weights": (1, 2)}, velohop.UsageError, "weights: "),
        ({"max_trips": -1}, velohop.UsageError, "max_trips: -1"),
        ({"max_walk": "far"}, TypeError, "max_walk: "),
        ({"max_wlak": 5}, TypeError, "unexpected keyword argument 'max_wlak'"),
    ],
)
def test_errors_say_what_is_wrong(region, changes, kind, message):
    with pytest.raises(kind, match=message):
        region.plan(**{"from_": FROM, "to": TO, "depart": EIGHT, **changes})


def test_live_docks_change_the_answer_and_warn_when_stale(tmp_path):
    def write(name, data, updated):
        text = json.dumps({"last_updated": updated, "ttl": 1, "version": "2.3", "data": data})
        (tmp_path / "gbfs" / f"{name}.json").write_text(text)

    def write_status(bikes, updated):
        state = {"num_bikes_available": bikes, "num_docks_available": 5, "is_installed": True}
        state |= {"is_renting": True, "is_returning": True}
        write("station_status", {"stations": [{**it, **state} for it in docks]}, updated)

    velohop.demo(tmp_path)
    (tmp_path / "gbfs").mkdir()
    docks = [
        {"station_id": "a", "name": "A", "lat": 49.99346, "lon": 9.99055},
        {"station_id": "b", "name": "B", "lat": 50.00326, "lon": 10.01127},
    ]
    now, config = int(time.time()), tmp_path / "pipeline.toml"
    write("system_information", {"system_id": "city", "name": "City"}, now)
    write("station_information", {"stations": docks}, now)
    bikes = 'bikes = { osm = false, gbfs = [{ id = "city", source = "gbfs" }] }\n'
    config.write_text(config.read_text() + bikes)
    region = velohop.Region(velohop.build("veloburg", config=config, force=True))

    def rentals(region, **flags):
        return region.plan(FROM, (50.0033, 10.011), depart=EIGHT, **flags).journeys[0].rentals

    write_status(0, now)
    emptied = region.with_live(live={"city": tmp_path / "gbfs"})
    assert (rentals(region), rentals(emptied)) == (1, 0)
    times = [
        it.matrix([FROM], [(50.0033, 10.011)], depart=EIGHT)["travel_s"][0]
        for it in (region, emptied)
    ]
    assert times[0] < times[1]
    write_status(3, now - 3600)
    with pytest.warns(velohop.VelohopWarning, match="is stale") as caught:
        assert rentals(region, live=f"city={tmp_path}/gbfs") == 1
    assert [it.filename for it in caught] == [__file__]
    with pytest.raises(velohop.Error, match="real time of city: cannot read"):
        rentals(region, realtime={"city": tmp_path / "absent.pb"})
