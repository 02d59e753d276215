use super::*;

#[test]
fn a_sound_region_passes_with_live_state_too() {
    let site = gbfs_town();
    site.write("now/station_status.json", station_status(0, 1));
    let ran = site.velohop(&["verify", "town", "--queries", "40", "--live", "velo=now"]).ok();
    assert!(
        ran.stdout.contains("in 40 plain and 4 scenario queries (ultra-tb, "),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_region_with_foreign_files_fails_with_commands_that_show_it() {
    let site = built(&town());
    let slow = built(&town().setting("walk_kmh = 2.0"));
    let manifest = |site: &Site| {
        serde_json::from_str::<Value>(&site.read("artifacts/town/manifest.json")).unwrap()
    };
    let (mut mixed, network) = (manifest(&site), &manifest(&slow)["files"]["network"]);
    let name = network["name"].as_str().unwrap();
    std::fs::copy(slow.region().join(name), site.region().join(name)).unwrap();
    mixed["files"]["network"] = network.clone();
    site.write("artifacts/town/manifest.json", mixed.to_string());

    let ran = site
        .velohop(&["verify", "town", "--queries", "20"])
        .fails(1, "differ from the brute-force search");
    let after = |label: &str| {
        Vec::from_iter(ran.stderr.split(label).nth(1).unwrap().lines().next().unwrap().split(' '))
    };
    site.velohop(&after("repeat: velohop ")).fails(1, "1 of 1 queries differ");
    assert_ne!(site.query(&after("see it: velohop-query ")).status, 2);
}
