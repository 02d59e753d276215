//! A module imports only from lower layers, and no files import each other in a circle.

use super::imports::Imports;
use super::modules::Crate;
use super::{made_up, velohop};

/// From the bottom, as in docs/architecture.md. Modules of one layer do not import each other.
const LAYERS: &[&[&str]] = &[
    &["error", "progress"],
    &["model", "demo_town"],
    &["graph", "artifact", "fetch", "import"],
    &["preprocess", "route", "report", "console"],
    &["query"],
    &["pipeline", "serve"],
    &["bench"],
    &["cli", "fuzzing"],
    &["lib"],
];

/// Likewise, within `pipeline`.
const PIPELINE_LAYERS: &[&[&str]] = &[
    &["config", "measure", "names", "stages"],
    &["resources", "summary"],
    &["sources"],
    &["cache"],
    &["steps", "publish"],
    &["cluster", "builder"],
    &["clean", "vetting"],
    &["build"],
    &["dry_run"],
    &["api"],
    &["mod"],
];

/// What breaks the order of `layers` among the modules in `folder`.
fn against_the_order(code: &Crate, folder: &str, layers: &[&[&str]]) -> Vec<String> {
    let placed = |file: &str| {
        let module = file.strip_prefix(folder)?.split(['/', '.']).next()?.to_owned();
        Some((layers.iter().position(|layer| layer.contains(&&*module)), module))
    };
    let imports = Imports::of(code, true);
    let unplaced = imports.0.keys().filter(|file| matches!(placed(file), Some((None, _))));
    let upward = imports.pairs().filter(|(from, to)| match (placed(from), placed(to)) {
        (Some((Some(own), from)), Some((Some(other), to))) => from != to && own <= other,
        _ => false,
    });
    let unplaced = unplaced.map(|file| format!("{file} is in no layer"));
    unplaced.chain(upward.map(|(from, to)| format!("{from} -> {to}"))).collect()
}

fn circles(code: &Crate) -> Vec<Vec<String>> {
    Imports::of(code, false).circles().into_iter().collect()
}

#[test]
fn modules_import_only_from_lower_layers() {
    let code = velohop();
    let mut faults = against_the_order(&code, "src/", LAYERS);
    faults.extend(against_the_order(&code, "src/pipeline/", PIPELINE_LAYERS));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let found = circles(&velohop());
    assert!(found.is_empty(), "{found:#?}");
}

/// `high` leans on `low::a`, and that on `low::b`, which holds `code`.
fn crate_with(code: &str) -> Crate {
    made_up(&[
        ("lib.rs", "mod high; mod low; pub use high::High;"),
        ("high.rs", "pub struct High(crate::low::A);"),
        ("low/mod.rs", "mod a; mod b; pub use a::{A, a as make}; pub use self::b::*;"),
        ("low/a.rs", "use super::B; stored! { pub struct A(B); } pub fn a() {}"),
        ("low/b.rs", &format!("pub struct B; {code}")),
    ])
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for code in [
        "use super::a::A;",
        "use super::A;",
        "use crate::low::{a::{self, A as Other}};",
        "use super::a; fn f() { a::a() }",
        "use super::*; fn f(_: A) {}",
        "fn f() { crate::low::make() }",
        "fn f() { use super::make; }",
        "stored! { struct C { a: Vec<super::A> } }",
        "mod inner { use super::super::A; }",
        "#[cfg(test)] mod tests {} use super::A;",
    ] {
        let circle = ["src/low/a.rs -> src/low/b.rs", "src/low/b.rs -> src/low/a.rs"];
        assert_eq!(circles(&crate_with(code)), [circle], "{code}");
    }
}

#[test]
fn a_mod_file_can_lie_on_a_circle() {
    let code = made_up(&[
        ("lib.rs", "mod m;"),
        ("m/mod.rs", "mod child; const N: u8 = 1; fn f() { child::g() }"),
        ("m/child.rs", "pub fn g() { super::N; }"),
    ]);
    let circle = ["src/m/child.rs -> src/m/mod.rs", "src/m/mod.rs -> src/m/child.rs"];
    assert_eq!(circles(&code), [circle]);
}

#[test]
fn re_exports_comments_and_tests_make_no_circle() {
    for code in [
        "",
        "/// See [`super::A`].\nconst TEXT: &str = \"super::A\"; // use super::A;",
        "#[cfg(test)] mod tests { use crate::High; }",
        "#[cfg(test)] use super::{A, make};",
    ] {
        assert!(circles(&crate_with(code)).is_empty(), "{code}");
    }
}

#[test]
fn an_import_against_the_order_is_found() {
    let faults = |code, layers: &[&[&str]]| against_the_order(&crate_with(code), "src/", layers);
    let order: &[&[&str]] = &[&["low"], &["high"], &["lib"]];
    assert!(faults("", order).is_empty());
    for code in ["use crate::high::High;", "fn f(_: crate::High) {}", "pub use crate::High;"] {
        assert_eq!(faults(code, order), ["src/low/b.rs -> src/high.rs"], "{code}");
    }
    assert_eq!(faults("", &[&["low", "high"], &["lib"]]), ["src/high.rs -> src/low/a.rs"]);
    assert_eq!(faults("", &[&["low"], &["lib"]]), ["src/high.rs is in no layer"]);
}
