//! Builds the demo town and plans a journey in it: `cargo run --example plan`.

use std::error::Error;

use velohop::{Build, Query, Region};

fn main() -> Result<(), Box<dyn Error>> {
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/demo/pipeline.toml");
    let built = Build::new(config, "veloburg").run()?;

    let region = Region::open(&built.folder)?;
    let query = Query::departing("stop:city:hilltop", "stop:city:lakeside", "2026-05-12T08:00");
    for journey in region.planner().plan(&query.operators(&["Velo"]))?.journeys {
        println!("{} trips, arriving at {}", journey.trips, journey.arrival);
        for leg in journey.legs {
            println!("  {:?} from {} to {}", leg.mode, leg.from.name, leg.to.name);
        }
    }
    Ok(())
}
