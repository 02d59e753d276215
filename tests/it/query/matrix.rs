//! Windows, arrival times, tables of places, and the route.

use std::io::{Read, Write};

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use velohop::{Control, ErrorKind, Matrix, Places, Region, TableFormat};

use super::server::{Response, Server};
use super::*;

const PLACES: [&str; 4] = ["O", "A", "M", "T"];

fn with_places() -> Site {
    let site = built(&town());
    let rows = PLACES.map(|name| format!("{name},{}\n", site.place(name))).concat();
    site.write("places.csv", format!("id,lat,lon\nsea,0,0\n{rows}"));
    site
}

fn matrix(site: &Site, flags: &str) -> Ran {
    query(site, &format!("matrix {REGION} --origins places.csv {flags}"))
}

/// The cells below the header.
fn cells(ran: Ran) -> Vec<Vec<String>> {
    ran.ok()
        .stdout
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

#[test]
fn percentiles_are_those_of_single_matrices() {
    let site = with_places();
    for limits in ["", "--max-minutes 42", "--operators none --max-walk 40"] {
        // The train at 08:20 is missed within the window.
        let single = |minute| cells(matrix(&site, &format!("--depart @08:{minute} {limits}")));
        let singles = Vec::from_iter((17..24).map(single));
        let window = "--depart @08:17 --depart-until @08:24 --percentiles 100,1,50,58";
        let ran = matrix(&site, &format!("{window} {limits}"));
        let header = "from_id,to_id,travel_s_p100,travel_s_p1,travel_s_p50,travel_s_p58\n";
        assert!(ran.stdout.starts_with(header), "{ran:?}");
        let wanted = |pair: usize| {
            let mut times = Vec::from_iter(singles.iter().map(|single| single[pair][2].clone()));
            times.sort_by_key(|time| time.parse().unwrap_or(u32::MAX));
            [&singles[0][pair][..2], &[7, 1, 4, 5].map(|number| times[number - 1].clone())].concat()
        };
        let found = cells(ran);
        assert_eq!(found, Vec::from_iter((0..25).map(wanted)), "{limits}");
        assert!(found.iter().any(|row| row[2] != row[3]));
    }
}

#[test]
fn a_window_has_whole_minutes_and_leaves_out_its_end() {
    let site = with_places();
    site.write("places.csv", "id,place\nA,stop:t:A\nB,stop:t:B\n");
    let least_and_most = |from, until| {
        let flags = format!("--depart {from} --depart-until {until} --percentiles 1,100");
        cells(matrix(&site, &flags))[1][2..].join(",")
    };
    assert_eq!(least_and_most("08:10", "08:13"), "780,900");
    assert_eq!(least_and_most("08:10:01", "08:13:01"), "720,840");
    let to_the_end = matrix(&site, "--depart @23:58 --depart-until 2026-05-13T00:00").ok();
    assert!(to_the_end.stdout.starts_with("from_id,to_id,travel_s_p50\nA,A,0\n"));
    let within = |minutes| cells(matrix(&site, &format!("--depart 08:10 --max-minutes {minutes}")));
    assert_eq!([&within("15")[1][2], &within("14.9")[1][2]], ["900", ""]);
}

#[test]
fn wrong_times_are_refused_by_name() {
    let site = with_places();
    for (flags, message) in [
        ("--depart 08:00 --depart-until 08:00", "depart_until: there is no whole minute"),
        ("--depart 08:00 --depart-until 07:00", "depart_until: there is no whole minute"),
        ("--depart 08:00 --depart-until 2026-06-01T08:00", "outside the built dates"),
        ("--depart 08:00 --percentiles 50", "percentiles: they are taken over several"),
        ("--depart 08:00 --depart-until 09:00 --percentiles 0,50", "percentiles: write"),
        ("--depart 08:00 --depart-until 09:00 --percentiles 50,50", "percentiles: write"),
        ("--depart 08:00 --depart-until 09:00 --percentiles 0.5", "percentiles: write"),
        ("--depart 08:00 --max-minutes=-1", "max_minutes: write"),
        ("--depart 08:00 --arrive 09:00", "cannot be used with"),
    ] {
        matrix(&site, flags).fails(2, message);
    }
}

#[test]
fn times_by_arrival_are_those_of_plans() {
    let site = with_places();
    site.write(
        "ends.csv",
        format!("id,place\nB,stop:t:B\nsea,\"0,0\"\nT,\"{}\"\n", site.place("T")),
    );
    let seconds = |time: &str| time.parse::<jiff::Timestamp>().unwrap().as_second();
    let mut wanted = String::from("from_id,to_id,travel_s,trips\nsea,B,,\nsea,sea,,\nsea,T,,\n");
    for from in PLACES {
        let [to_b, to_t] = ["stop:t:B".into(), site.place("T")].map(|to| {
            let places = format!("--from {} --to {to}", site.place(from));
            let plan =
                query(&site, &format!("plan {REGION} {places} --arrive @09:10 --format json"));
            let latest = list(&plan.json()["journeys"]).last().unwrap().clone();
            let left = seconds(latest["departure"].as_str().unwrap());
            format!("{},{}", seconds("2026-05-12T07:10Z") - left, latest["trips"])
        });
        wanted += &format!("{from},B,{to_b}\n{from},sea,,\n{from},T,{to_t}\n");
    }
    assert_eq!(matrix(&site, "--destinations ends.csv --arrive @09:10").ok().stdout, wanted);
}

#[test]
fn places_are_read_by_their_content() {
    let site = with_places();
    let wanted = matrix(&site, "--depart 08:00").ok().stdout;
    let feature = |id: &str, (lat, lon): (f64, f64)| json!({ "type": "Feature", "id": id, "geometry": { "type": "Point", "coordinates": [lon, lat] } });
    let mut features = vec![feature("sea", (0.0, 0.0))];
    features.extend(PLACES.map(|name| feature(name, lat_lon(&site, name))));
    site.write(
        "places.csv",
        json!({ "type": "FeatureCollection", "features": features }).to_string(),
    );
    let ran = matrix(&site, "--depart 08:00").fails(0, "places.csv: feature 1: 0.0");
    assert_eq!(ran.stdout, wanted);
}

/// Most of its places are off the map, and so cost no search.
#[test]
fn parquet_keeps_its_pairs_across_row_groups() {
    let site = built(&town());
    let region = Region::open(site.region()).unwrap();
    let table = |count: usize, stop: &str| {
        let place = |id| (id, if id % 1000 == 24 { stop } else { "0,0" });
        Places::new((0..count).map(place)).unwrap()
    };
    let (origins, destinations) = (table(1026, "stop:t:A"), table(1024, "stop:t:B"));
    let search = Matrix::new(&origins, &destinations).arrive("08:30").on(&region).unwrap();
    search.save(TableFormat::Parquet, site.path("times")).unwrap();
    let file = SerializedFileReader::new(std::fs::File::open(site.path("times")).unwrap()).unwrap();
    assert_eq!(
        (file.num_row_groups(), file.metadata().file_metadata().num_rows()),
        (2, 1026 * 1024)
    );
    let group = file.get_row_group(1).unwrap();
    for (pair, row) in (1024 * 1024..).zip(group.get_row_iter(None).unwrap()) {
        let (from, to) = (pair / 1024, pair % 1024);
        let number = |value| if (from, to) == (1024, 24) { Field::Int(value) } else { Field::Null };
        let wanted =
            [Field::Str(from.to_string()), Field::Str(to.to_string()), number(660), number(1)];
        assert_eq!(Vec::from_iter(row.unwrap().into_columns().into_iter().map(|it| it.1)), wanted);
    }
}

#[test]
fn a_stopped_matrix_gives_no_more_rows_and_keeps_the_old_file() {
    let site = with_places();
    let region = Region::open(site.region()).unwrap();
    let places = Places::read(site.path("places.csv")).unwrap();
    let matrix = Matrix::new(&places, &places).threads(2);
    for matrix in [matrix.clone().depart("08:00"), matrix.arrive("09:00")] {
        let (control, mut seen) = (Control::new(), Vec::new());
        let search = matrix.control(&control).on(&region).unwrap();
        let outcome = search.for_each_row(|row| {
            seen.push((row.origin(), control.progress().done));
            if row.origin() == 1 {
                control.stop();
            }
        });
        assert_eq!((outcome.unwrap_err().kind(), seen), (ErrorKind::Stopped, vec![(0, 1), (1, 2)]));
        site.write("out/times", "old");
        let error = search.save(TableFormat::Parquet, site.path("out/times")).unwrap_err();
        assert_eq!((error.kind(), site.read("out/times")), (ErrorKind::Stopped, "old".into()));
        assert_eq!(site.path("out").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn the_route_gives_what_the_command_does() {
    let site = with_places();
    let server = Server::start(&site, &[]);
    let mut origins = vec![json!({ "id": "sea", "lat": 0, "lon": 0 })];
    origins.extend(PLACES.map(|name| json!({ "id": name, "place": site.place(name) })));
    site.write("ends.csv", "id,place\nstop:t:B,stop:t:B\nstop:t:A,stop:t:A\n");
    for (mut body, flags) in [
        (json!({ "depart": "@08:00", "operators": [] }), "--depart @08:00 --operators none"),
        (json!({ "arrive": "09:00", "max-minutes": 40 }), "--arrive 09:00 --max-minutes 40"),
        (
            json!({ "depart": "08:00", "depart_until": "08:30", "percentiles": [75, 25] }),
            "--depart 08:00 --depart-until 08:30 --percentiles 75,25",
        ),
    ] {
        (body["origins"], body["destinations"]) = (json!(origins), json!(["stop:t:B", "stop:t:A"]));
        let answer = server.post("/v1/matrix", &body.to_string()).json();
        let ran = matrix(&site, &format!("--destinations ends.csv {flags}"));
        let names = Vec::from_iter(ran.stdout.lines().next().unwrap().split(',').map(String::from));
        let row = |pair: usize| {
            let (from, to) = (pair / 2, pair % 2);
            let ids = [&answer["from_ids"][from], &answer["to_ids"][to]];
            let values =
                ids.into_iter().chain(names[2..].iter().map(|name| &answer[name][from][to]));
            Vec::from_iter(
                values.map(|value| value.to_string().replace('"', "").replace("null", "")),
            )
        };
        assert_eq!(Vec::from_iter((0..10).map(row)), cells(ran));
        assert!(answer["warnings"][0].as_str().unwrap().starts_with("origins: item 1: 0.0"));
    }
    assert!(server.get("/metrics").body.contains("{route=\"/v1/matrix\",status=\"200\"} 3"));
}

#[test]
fn the_route_states_its_limits_and_names_what_is_wrong() {
    let site = built(&town());
    let server = Server::start(&site, &["--cors-origin", "*"]);
    let many =
        |count| Value::from_iter((0..count).map(|id| json!({ "id": id, "place": "vertex:0" })));
    for (name, value, message) in [
        ("origins", many(501), "251001 travel times, and the limit is 250000"),
        ("destinations", many(5001), "5001 places, and the limit is 5000"),
        ("origins", json!("places.csv"), "write a list of places"),
        ("origins", json!(["A", "B", "A"]), "item 3: the id"),
        ("destinations", json!([[49.0, 8.0]]), "item 1: write a feature"),
        ("percentiles", json!([50]), "several departures"),
        ("max_walk", json!("far"), "write a number"),
        ("colour", json!(1), "no such parameter"),
    ] {
        let mut body = json!({ "origins": ["stop:t:A"], "depart": "08:00" });
        body[name] = value;
        let Response { status, body, .. } = server.post("/v1/matrix", &body.to_string());
        assert!(status == 400 && body.starts_with(&format!("{{\"error\":\"{name}: ")), "{body}");
        assert!(body.contains(message), "{body}");
    }
    assert!(server.post("/v1/matrix", "origins=A").body.contains("body: send a JSON object"));
    assert!(server.get("/v1/matrix").body.contains("use POST"));
    let preflight = "Origin: http://a.test\r\nAccess-Control-Request-Method: POST\r\n";
    let head = Response::read(server.send_with("OPTIONS", "/v1/matrix", preflight)).head;
    assert!(head.contains("access-control-allow-methods: GET,HEAD,POST"), "{head}");
}

#[test]
fn a_client_that_never_ends_its_body_is_idle() {
    let site = built(&town());
    let server = Server::start(&site, &["--idle-s", "0.2"]);
    let mut client = server.send_with("POST", "/v1/matrix", "Content-Length: 100\r\n");
    _ = client.write_all(b"{");
    assert_eq!(client.read(&mut [0]).unwrap_or(0), 0);
    assert_eq!(server.get("/healthz").status, 200);
}
