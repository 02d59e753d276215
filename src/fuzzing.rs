//! The bodies of the targets in fuzz/, which need more than the public surface. Each may refuse
//! its input, but must not panic, hang or break what it asserts.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::artifact::{Part, StageFile, write_checkpoint};
use crate::error::Result;
use crate::import::findings::Findings;
use crate::import::limits::Limits;
use crate::import::osm::{ElementKind, MapFile};
use crate::import::text::{self, Table};
use crate::import::{gbfs, gtfs};
use crate::model::columns::{ColumnSource, Stored};
use crate::model::{BoundingBox, Coord, Cores, DAY, Expansion, Hulls, Network, Timetable};
use crate::progress::Silent;
use crate::{Build, Place, Places, Query, Region, demo_town};

/// Runs `work` on a file with these bytes, alone in its folder.
fn with_file(bytes: &[u8], work: impl FnOnce(&Path, PathBuf)) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("input"), bytes).unwrap();
    work(folder.path(), folder.path().join("input"));
}

/// Any table, also one of places in any format. Reading it by rows and by slabs must agree.
pub fn table(bytes: &[u8]) {
    _ = (Places::read_from(bytes, "places", None), Place::from_wkb(bytes));
    let open = || Table::open(bytes, "table", &["id", "stop_id", "lat"], &Limits::default());
    let (Ok(mut whole), Ok(mut parted)) = (open(), open()) else { return };
    while let Ok(Some(mut slab)) = parted.next_part() {
        while let Some(row) = slab.next_row() {
            let other = whole.next_row().unwrap().unwrap();
            assert!(row.line == other.line && row.cells().eq(other.cells()));
            for cell in row.cells() {
                assert!(text::quantity(cell).is_none_or(f64::is_finite));
                _ = (text::whole_number(cell), text::date(cell), gtfs::clock::parse(cell));
            }
        }
    }
    assert!(!matches!(whole.next_row(), Ok(Some(_))));
}

/// The demo town's feed, with the tables that the input has in place of its own: each begins with
/// `#` and its name. Whatever is read must run forwards in time.
pub fn feed(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    demo_town::write(folder.path()).unwrap();
    let path = folder.path().join(demo_town::FEED);
    for table in bytes.split(|&byte| byte == b'#') {
        let name = table.iter().take(20).take_while(|it| it.is_ascii_lowercase() || **it == b'_');
        let name = String::from_iter(name.map(|&byte| char::from(byte)));
        fs::write(path.join(format!("{name}.txt")), table[name.len()..].trim_ascii_start())
            .unwrap();
    }
    let limits = Limits { max_frequency_runs: 2000, ..Limits::default() };
    let settings = gtfs::TimetableSettings {
        start_date: jiff::civil::date(2026, 5, 12),
        timezone: None,
        days: 1,
        max_journey: DAY / 24,
        board_buffer: 60,
        walk_kmh: 4.5,
        loss_limit: gtfs::LossLimit::default(),
        limits: limits.clone(),
    };
    let feeds = [gtfs::Feed { id: "city".into(), path, ..gtfs::Feed::default() }];
    let Ok((timetable, _)) = gtfs::read_timetable(&feeds, &settings, &Silent) else { return };
    gtfs::read_shapes(&feeds, &limits, &timetable, &Silent);
    for (route, calls) in timetable.calls.entries() {
        for run in &timetable.runs[route] {
            let times = |at| [timetable.arrival(run, at), timetable.departure(run, at)];
            assert!((0..calls.len()).flat_map(times).is_sorted());
        }
    }
}

/// A map. After a first byte of 1 the input follows a sound PBF header, and after a 2 it is the
/// content of a sound block, so that random bytes get past the framing.
pub fn map(bytes: &[u8]) {
    use osmpbfreader::fileformat::{Blob, BlobHeader};
    use protobuf::Message;

    let framed = |kind: &str, raw: &[u8]| {
        let blob = Blob { raw: Some(raw.into()), ..Blob::new() }.write_to_bytes().unwrap();
        let (type_, datasize) = (Some(kind.into()), Some(blob.len() as i32));
        let header = BlobHeader { type_, datasize, ..BlobHeader::new() }.write_to_bytes().unwrap();
        [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
    };
    let file = match bytes {
        [1, frames @ ..] => [framed("OSMHeader", &[]), frames.into()].concat(),
        [2, block @ ..] => [framed("OSMHeader", &[]), framed("OSMData", block)].concat(),
        _ => bytes.into(),
    };
    with_file(&file, |_, path| {
        let Ok(mut map) = MapFile::open(&path, &Silent) else { return };
        for kind in [ElementKind::Relation, ElementKind::Way, ElementKind::Node] {
            _ = map.scan(kind, |_: &mut (), _| (), drop);
        }
    });
}

/// One document that stands for every file of a GBFS system, and for a service area.
pub fn gbfs(bytes: &[u8]) {
    let (limits, findings) = (&Limits::default(), &mut Findings::default());
    _ = (gbfs::listed_files(bytes), gbfs::live_from(&|_| Ok(Some(bytes.into())), limits));
    let map = BoundingBox::around(Coord::from_degrees(50.0, 10.0)).widened(9000.0);
    with_file(bytes, |folder, path| {
        _ = gbfs::read_geojson(("area", &path), map, limits, findings);
        gbfs::STATIC_FILES.iter().for_each(|name| fs::hard_link(&path, folder.join(name)).unwrap());
        _ = gbfs::read_system(("system", folder), (map, &mut Default::default()), limits, findings);
    });
}

/// Columns without a file's checksums around them: each is a count, and then so many values.
struct LooseColumns<'a>(&'a [u8]);

impl LooseColumns<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }
}

impl ColumnSource for LooseColumns<'_> {
    /// Most fields are left out, as a random one seldom fits.
    fn enter(&mut self, _field: &'static str) -> bool {
        self.byte() % 2 == 1
    }

    fn leave(&mut self) {}

    fn next_len(&mut self, width: usize) -> Result<usize> {
        Ok(usize::from(self.byte() % 8) * width)
    }

    fn take(&mut self, column: &mut [u8]) -> Result<()> {
        column.fill_with(|| self.byte());
        Ok(())
    }
}

/// A stage file, or else its columns. What is read from those must survive being stored.
pub fn stage_file(bytes: &[u8]) {
    fn load<T: Stored>(part: Part, bytes: &[u8]) {
        with_file(bytes, |_, path| {
            if let Ok(file) = StageFile::open(&path, part.name()) {
                assert!(file.load::<T>().is_err() || file.check().is_ok());
            } else if let Ok(value) = T::read(&mut LooseColumns(&bytes[1..])) {
                write_checkpoint(&path, part.name(), &value).unwrap();
                StageFile::open(&path, part.name()).unwrap().load::<T>().unwrap();
            }
        });
    }
    let parts = [Part::Timetable, Part::Network, Part::Cores, Part::Hulls, Part::Expansion];
    let is_named = |part: &&Part| memchr::memmem::find(bytes, part.name().as_bytes()).is_some();
    let Some(&first) = bytes.first() else { return };
    match *parts.iter().find(is_named).unwrap_or(&parts[usize::from(first) % parts.len()]) {
        part @ Part::Timetable => load::<Timetable>(part, bytes),
        part @ Part::Network => load::<Network>(part, bytes),
        part @ Part::Cores => load::<Cores>(part, bytes),
        part @ Part::Hulls => load::<Hulls>(part, bytes),
        part => load::<Expansion>(part, bytes),
    }
}

/// The demo town. It is in memory, so its folder can go.
pub static TOWN: LazyLock<Region> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    demo_town::write(folder.path()).unwrap();
    let build = Build::new(folder.path().join(demo_town::FILES[0].0), "veloburg");
    Region::open(build.run().unwrap().folder).unwrap()
});

/// A place on the first line and a time on the second. A time must read back as it is printed.
pub fn place_and_time(bytes: &[u8]) {
    let (text, clock) = (String::from_utf8_lossy(bytes), TOWN.clock());
    let (place, time) = text.split_once('\n').unwrap_or((&text, &text));
    if let Ok(read) = clock.arrival(time) {
        assert_eq!(clock.arrival(&clock.instant(read).to_string()).unwrap(), read);
    }
    TOWN.find_places(place, 3);
    _ = TOWN.planner().plan(&Query::departing(place, "stop:city:lakeside", time));
}

#[test]
fn every_target_takes_its_seeds_and_each_half_of_them() {
    let targets = [
        ("table", table as fn(&[u8])),
        ("feed", feed),
        ("map", map),
        ("gbfs", gbfs),
        ("stage_file", stage_file),
        ("place_and_time", place_and_time),
    ];
    for (name, target) in targets {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/seeds").join(name);
        for seed in fs::read_dir(folder).unwrap() {
            let bytes = fs::read(seed.unwrap().path()).unwrap();
            let (start, end) = bytes.split_at(bytes.len() / 2);
            [&bytes, start, end].into_iter().for_each(target);
        }
    }
}
