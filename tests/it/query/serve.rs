use super::server::{Response, Server, eventually};
use super::*;
use crate::support::{Host, assert_valid, repository};

/// About the longest that this town can keep a thread busy.
const SLOW: &str =
    "/v1/reach?from=stop:t:A&depart=@08:00&minutes=60,70,80,90,100,110,120,130,140,150";

fn plan_across(site: &Site, more: &str) -> String {
    format!("/v1/plan?from={}&to={}&{more}", site.place("O"), site.place("T"))
}

/// Checks a response against what the served document promises for its route and status.
#[track_caller]
fn assert_documented(document: &Value, target: &str, response: &Response) {
    let path = target.split('?').next().unwrap();
    let media_type =
        response.head.lines().find_map(|line| line.strip_prefix("content-type: ")).unwrap();
    let operation = document["paths"][path].as_object().unwrap().values().next().unwrap();
    let promised = &operation["responses"][response.status.to_string()];
    let mut schema = promised["content"][media_type]["schema"].clone();
    assert!(schema.is_object(), "{target} gave an undocumented {} {media_type}", response.status);
    schema["components"] = document["components"].clone();
    let is_json = media_type.ends_with("json");
    let body =
        if is_json { serde_json::from_str(&response.body).unwrap() } else { json!(response.body) };
    jsonschema::validate(&schema, &body).unwrap_or_else(|fault| panic!("{target}: {fault}"));
}

#[test]
fn every_route_obeys_the_openapi_schema_which_is_current() {
    let site = built(&town());
    let server = Server::start(&site, &[]);
    let document = server.get("/openapi.json").json();
    let (file, text) = (repository().join("schemas/openapi.json"), format!("{document:#}\n"));
    if std::env::var_os("UPDATE_SCHEMAS").is_some() {
        std::fs::write(&file, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).unwrap() == text,
        "openapi.json is out of date: run `just schemas`"
    );

    let plans = ["json", "geojson", "text"]
        .map(|form| plan_across(&site, &format!("depart=@08:00&format={form}")));
    let others = [
        SLOW,
        "/v1/stops?q=m",
        "/v1/docks",
        "/v1/hulls",
        "/v1/streets?tile=13/4278/2778",
        "/v1/region",
        "/healthz",
        "/metrics",
    ];
    assert_eq!(document["paths"].as_object().unwrap().len(), 2 + others.len());
    for target in plans.iter().map(String::as_str).chain(others) {
        let response = server.get(target);
        assert_eq!(response.status, 200, "{target}: {}", response.body);
        assert_documented(&document, target, &response);
    }
    assert_documented(&document, "/v1/plan", &server.get("/v1/plan"));
    let matrix =
        json!({ "origins": ["stop:t:A", { "id": 1, "lat": 0, "lon": 0 }], "depart": "08:00" });
    let content = &document["paths"]["/v1/matrix"]["post"]["requestBody"]["content"];
    jsonschema::validate(&content["application/json"]["schema"], &matrix).unwrap();
    for (body, status) in
        [(matrix.to_string(), 200), ("{}".into(), 400), (" ".repeat(3 << 20), 413)]
    {
        let response = server.post("/v1/matrix", &body);
        assert_eq!(response.status, status, "{}", response.body);
        assert_documented(&document, "/v1/matrix", &response);
    }
    assert_valid("schemas/result.schema.json", &server.get(&plans[0]).json());
}

#[test]
fn parameters_mean_what_the_flags_do() {
    let site = built(&town());
    let server = Server::start(&site, &[]);
    for (parameters, flags) in [
        ("depart=@08:00:00+02:00", "--depart @08:00"),
        ("arrive=@09:00&geometry=false", "--arrive @09:00 --no-geometry"),
        ("depart=@08:00&depart-until=@09:00", "--depart @08:00 --depart-until @09:00"),
        ("depart=@08:00&count_rentals", "--depart @08:00 --count-rentals"),
        (
            "depart=@08:00&operators=none&algorithm=mr-od",
            "--depart @08:00 --operators none --algorithm mr-od",
        ),
    ] {
        let printed = across(&site, &format!("{flags} --format json")).json();
        assert_eq!(server.get(&plan_across(&site, parameters)).json(), printed);
    }
    let window = "from=stop:t:A&depart=@08:10&depart-until=@08:30&percentiles=25,75&minutes=10";
    let flags = window.replace('&', " --").replace('=', " ");
    let printed = query(&site, &format!("reach {REGION} --{flags}")).ok().stdout;
    assert_eq!(server.get(&format!("/v1/reach?{window}")).body, printed);
    assert!(
        server
            .get("/metrics")
            .body
            .contains("velohop_requests_total{route=\"/v1/plan\",status=\"200\"} 5\n")
    );
}

#[test]
fn a_bad_request_is_told_its_parameter() {
    let site = gbfs_town();
    site.write("now/station_status.json", station_status(0, 0));
    let server = Server::start(&site, &[]);
    let plan = |more: &str| plan_across(&site, &format!("depart=@08:00&{more}"));
    for (target, name) in [
        ("/v1/plan?to=1,1&depart=@08:00".into(), "from"),
        ("/v1/plan?from=stop:t:A&to=x&depart=@08:00".into(), "to"),
        (plan_across(&site, "depart=soon"), "depart"),
        (plan_across(&site, ""), "depart"),
        (plan("depart=@09:00"), "depart"),
        (plan("algorithm=astar"), "algorithm"),
        (plan("algorithm=ultra-tb&count_rentals=true"), "algorithm"),
        (plan("count_rentals=maybe"), "count_rentals"),
        (plan("format=xml"), "format"),
        (plan("operators=Hop"), "operators"),
        (plan("live=velo=now"), "live"),
        (plan("via=1,1"), "via"),
        ("/v1/reach?from=stop:t:A&depart=@08:00&minutes=0".into(), "minutes"),
        ("/v1/reach?from=stop:t:A&depart=@08:00&depart_until=@10:30".into(), "depart_until"),
        (format!("{SLOW}&depart_until=@08:05&percentiles=25,50,75"), "percentiles"),
        ("/v1/stops?q=a&limit=0".into(), "limit"),
        ("/v1/streets?tile=0/0/0".into(), "tile"),
    ] {
        let Response { status, body, .. } = server.get(&target);
        assert!(
            status == 400 && body.starts_with(&format!("{{\"error\":\"{name}: ")),
            "{target}: {status} {body}"
        );
    }
    assert_eq!(server.get("/v2/plan").status, 404);
    assert_eq!(Response::read(server.send("POST", "/v1/plan")).status, 405);
}

#[test]
fn a_default_algorithm_does_not_stand_in_the_way_of_suggestions() {
    let site = built(&town());
    let server = Server::start(&site, &["--algorithm", "ultra-oe-op"]);
    let plan = |more| server.get(&plan_across(&site, &format!("depart=08:00{more}"))).json();
    assert_eq!(plan("")["algorithm"], "ultra-oe-op");
    assert_eq!(plan("&suggest=true")["journeys"][0]["tags"][0], "best");
}

#[test]
fn stops_are_found_whatever_the_case_accents_and_order() {
    let site = town().write();
    site.replace("gtfs/stops.txt", "A,A,", "A,Große Mühle Nord,");
    site.replace("gtfs/stops.txt", "B,B,", "B,Mühle,");
    site.build();
    let server = Server::start(&site, &[]);
    let found = |text: &str| {
        let answer = server.get(&format!("/v1/stops?q={text}")).json();
        Value::from_iter(list(&answer["stops"]).iter().map(|stop| stop["place"].clone()))
    };
    assert_eq!(found("MUHLE"), json!(["stop:t:B", "stop:t:A"]));
    assert_eq!(found("nord+gross"), json!(["stop:t:A"]));
    assert_eq!(found(""), json!([]));
}

#[test]
fn a_new_version_is_served_without_a_failed_request_and_a_damaged_one_is_not() {
    let site = built(&town());
    let server = Server::start(&site, &[]);
    let fastest =
        || summary(&server.get(&plan_across(&site, "depart=@08:00")).json()).pop().unwrap();
    town().trip("X", Bikes::Allowed, "A 08:15, B 08:16").write_to(&site);
    std::thread::scope(|scope| {
        scope.spawn(|| site.build());
        eventually(|| fastest().contains("X 08:15"));
    });

    damage(&site, "timetable");
    site.replace("artifacts/town/manifest.json", "\"version\": 2", "\"version\": 3");
    eventually(|| server.get("/metrics").body.contains("velohop_region_refused 1"));
    assert_eq!(server.get("/healthz").json()["version"], 2);
    assert!(fastest().contains("X 08:15"));
}

#[test]
fn overload_and_slowness_get_a_503() {
    let site = built(&town());
    for (flag, value, reason) in
        [("--queue", "1", "overloaded"), ("--timeout-s", "0.001", "too long")]
    {
        let server = Server::start(&site, &["--threads", "1", flag, value]);
        eventually(|| {
            let sent = Vec::from_iter((0..16).map(|_| server.send("GET", SLOW)));
            let answers = Vec::from_iter(sent.into_iter().map(Response::read));
            assert!(answers.iter().all(|answer| [200, 503].contains(&answer.status)));
            answers
                .iter()
                .any(|answer| answer.body.contains(reason) && answer.head.contains("retry-after"))
        });
    }
}

#[cfg(unix)]
#[test]
fn sigterm_lets_running_requests_finish() {
    let site = built(&town());
    let server = Server::start(&site, &["--threads", "1", "--timeout-s", "600"]);
    let sent = Vec::from_iter((0..12).map(|_| server.send("GET", SLOW)));
    server.get("/healthz");
    let answers = std::thread::spawn(|| {
        Vec::from_iter(sent.into_iter().map(|one| Response::read(one).status))
    });
    assert_eq!(server.terminate(), Some(0));
    assert_eq!(answers.join().unwrap(), [200; 12]);
}

#[test]
fn a_configured_feed_is_polled_and_said_to_be_stale() {
    let site = gbfs_town();
    let host = Host::start();
    let url = host.url("");
    let feeds = ["system_information", "station_information", "station_status"]
        .map(|name| json!({ "name": name, "url": format!("{url}/{name}.json") }));
    for name in ["/system_information.json", "/station_information.json"] {
        host.put(name, site.read(&format!("gbfs{name}")));
    }
    host.put("/gbfs.json", gbfs(json!({ "en": { "feeds": feeds } })));
    host.put("/station_status.json", station_status(0, 1));
    site.replace("pipeline.toml", r#"source = "gbfs""#, &format!(r#"source = "{url}/gbfs.json""#));
    site.build();

    let server = Server::start(&site, &[]);
    let plan = |more: &str| server.get(&plan_across(&site, &format!("depart=@08:00{more}"))).json();
    eventually(|| summary(&plan("&live=velo")) == WITHOUT_BIKES);
    assert_eq!(summary(&plan("")), [BY_BIKE, BIKE_ON_TRAIN]);
    assert_eq!(server.get("/healthz").json()["stale"], json!([]));

    let mut old: Value = serde_json::from_str(&station_status(1, 1)).unwrap();
    old["last_updated"] = 1_600_000_000.into();
    host.put("/station_status.json", old.to_string());
    eventually(|| summary(&plan("&live=all")) == [BY_BIKE, BIKE_ON_TRAIN]);
    assert!(plan("&live=all")["warnings"][0].as_str().unwrap().contains("is stale"));
    assert_eq!(server.get("/healthz").json()["stale"], json!(["velo"]));
}

#[test]
fn the_server_s_flags_are_the_defaults_of_requests() {
    let site = gbfs_town();
    site.write("now/station_status.json", station_status(0, 1));
    let server = Server::start(&site, &["--live", "velo=now"]);
    let journeys = |more: &str| summary(&server.get(&plan_across(&site, more)).json());
    assert_eq!(journeys("depart=@08:00"), WITHOUT_BIKES);
    assert_eq!(journeys("depart=@08:00&live=none"), [BY_BIKE, BIKE_ON_TRAIN]);
}
