//! What a version must pass before it replaces the published one.

use std::path::Path;

use super::built::Built;
use super::census::{Loss, is_large_loss, losses};
use super::history::{self, is_twin};
use super::unlinked::FeedStops;
use crate::artifact::SourceKind::{Csv, Gbfs, Gtfs};
use crate::artifact::{Manifest, Part, Published};
use crate::error::{Error, Result};
use crate::pipeline::config::Project;
use crate::progress::Progress;
use crate::query::verify;

/// A way in which a build is much poorer than the published version.
pub struct Objection {
    /// The place of the source at fault, among those that are ready.
    pub suspect: usize,
    pub text: String,
    /// The feed is as long as it was, so no earlier copy would do better.
    pub is_running_out: bool,
}

/// It needs the stages up to `network`.
pub fn objections(built: &Built) -> Vec<Objection> {
    let Built { project, sources, .. } = built;
    let Some(old) = project.versions.current() else { return Vec::new() };
    let (new, max_loss, map) =
        (built.census(), project.region.gate.max_loss, sources.place_of_map());
    // The map is at fault if the published one still reaches the feed's stops.
    let explain = |id: &str| -> Result<(bool, String)> {
        let stops = FeedStops::of(built, id)?;
        let on_old_map = stops.linked_in(&Published::open(project.published())?)?;
        let is_maps_fault = !is_large_loss(old.census.feeds[id].linked_stops, on_old_map, max_loss);
        Ok((is_maps_fault, stops.likely_cause(built)?))
    };
    let objection = |(loss, mut text): (Loss, String)| {
        let suspect = match loss {
            Loss::Streets => map,
            Loss::Service(id) | Loss::Future(id) => sources.place_of(&[Gtfs], id),
            Loss::Docks(id) => sources.place_of(&[Csv, Gbfs], id).or(map),
            Loss::Links(id) => {
                let explained = explain(id).ok();
                text.extend(explained.as_ref().map(|(_, cause)| format!(" ({cause})")));
                if explained.is_some_and(|it| it.0) { map } else { sources.place_of(&[Gtfs], id) }
            }
        };
        Some(Objection { suspect: suspect?, text, is_running_out: matches!(loss, Loss::Future(_)) })
    };
    losses(&old.census, &new, max_loss).into_iter().filter_map(objection).collect()
}

/// What a person should know of a build, although no earlier version did better.
pub fn cautions(built: &Built) -> Result<Vec<String>> {
    let (old, mut cautions) = (built.project.versions.current(), Vec::new());
    for (id, feed) in built.census().feeds {
        if !feed.uncovered.is_empty() {
            cautions.push(format!("the feed {id} does not cover {}", feed.uncovered.join(", ")));
        }
        // A national feed on a city's map is no fault, so that is said only once.
        let is_new = !old.as_ref().is_some_and(|old| old.census.feeds.contains_key(&id));
        let (stops, linked) = (built.count(&id, "stops"), feed.linked_stops);
        let is_odd = linked == 0 || is_new && 2 * linked < stops;
        if is_odd && built.files.contains_key(Part::Network.name()) {
            cautions.push(format!(
                "{} of {stops} stops of the feed {id} are not linked to any street, and no walk or \
                 ride leads to them: {}",
                stops - linked,
                FeedStops::of(built, &id)?.likely_cause(built)?
            ));
        }
    }
    Ok(cautions)
}

/// Fails for any objection, unless it is forced.
pub fn enforce(project: &Project, objections: &[String], force: bool) -> Result<()> {
    match (objections.join("; "), project.versions.current()) {
        (text, Some(old)) if !text.is_empty() && !force => Err(Error::failure(format!(
            "not published, and version {} stays: {text}. If that is right, build with --force",
            old.version
        ))),
        (text, _) if !text.is_empty() => {
            tracing::warn!("publishing by force, although {text}");
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Refuses to bring back the sources of a version that was rolled back, unless it is forced.
pub fn respect_rollback(project: &Project, new: &Manifest, force: bool) -> Result<()> {
    let is_change = project.versions.current().is_some_and(|old| !is_twin(&old, new));
    let twin = history::rolled_back_twin(project, new)?.filter(|_| is_change);
    let text =
        twin.map(|version| format!("version {version} had the same sources and was rolled back"));
    enforce(project, text.as_slice(), force)
}

/// Compares sample queries on the proposed version with the brute-force search.
pub fn verify(
    project: &Project,
    candidate: &Path,
    manifest: &Manifest,
    progress: &dyn Progress,
) -> Result<()> {
    let queries = project.region.gate.queries;
    if queries == 0 {
        return Ok(());
    }
    let outcome =
        verify::run(candidate, &verify::VerifyOptions::gate(queries, manifest.version), progress);
    progress.begin("", 0);
    outcome.map_err(|error| Error::failure(format!("not published: {error}")))?;
    tracing::info!("gate: no difference from the brute-force search in {queries} sample queries");
    Ok(())
}
