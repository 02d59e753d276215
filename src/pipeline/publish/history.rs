//! What has happened to a region: its last runs, and the versions that were rolled back.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::artifact::{Manifest, Published, SourceKind, disk};
use crate::error::{Error, Result};
use crate::pipeline::config::Project;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LastRun {
    /// RFC 3339. For a build that was killed, when it began.
    pub ended_at: String,
    /// Absent when it succeeded.
    pub error: Option<String>,
    /// About sources that failed, fell back or look wrong.
    #[serde(default)]
    pub warnings: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct History {
    pub last_run: Option<LastRun>,
    /// The version that a build last published or found up to date, and when.
    pub confirmed: Option<(u64, String)>,
}

impl History {
    pub fn of(project: &Project) -> Self {
        disk::read_note(&Self::path(project)).unwrap_or_default()
    }

    pub fn save(&self, project: &Project) -> Result<()> {
        disk::write_json(&Self::path(project), self)
    }

    fn path(project: &Project) -> PathBuf {
        project.store.join("history.json")
    }
}

fn rolled_back_mark(project: &Project, version: u64) -> PathBuf {
    project.versions.folder(version).join("rolled-back")
}

pub fn is_rolled_back(project: &Project, version: u64) -> bool {
    rolled_back_mark(project, version).exists()
}

/// Whether two versions were made from the same things, but perhaps for other dates. GBFS feeds and
/// their catalogue do not count: they differ from one day to the next.
pub fn is_twin(one: &Manifest, other: &Manifest) -> bool {
    let counts = |kind| !matches!(kind, SourceKind::Gbfs | SourceKind::Catalogue);
    let [ones, others] =
        [one, other].map(|it| it.sources.iter().filter(move |source| counts(source.kind)));
    ones.eq(others) && one.settings == other.settings && one.velohop == other.velohop
}

/// A version from which someone rolled back, and that `new` would bring again.
pub fn rolled_back_twin(project: &Project, new: &Manifest) -> Result<Option<u64>> {
    let is_like_new = |&version: &u64| {
        let manifest = || Manifest::read(&project.versions.folder(version));
        is_rolled_back(project, version) && manifest().is_ok_and(|old| is_twin(&old, new))
    };
    Ok(project.versions.numbers()?.into_iter().find(is_like_new))
}

/// Publishes the version `to`, or else the one before the published one, and gives its number.
pub fn rollback(project: &Project, to: Option<u64>) -> Result<u64> {
    let _lock = project.lock()?;
    let versions = &project.versions;
    let (kept, current) = (versions.numbers()?, versions.current().map(|it| it.version));
    let is_earlier = |&version: &u64| {
        current.is_none_or(|now| version < now) && !is_rolled_back(project, version)
    };
    let target = match to {
        Some(version) if kept.contains(&version) => Ok(version),
        Some(version) => {
            Err(Error::usage(format!("version {version} is not among the kept {kept:?}")))
        }
        None => (kept.iter().copied().rfind(is_earlier)).ok_or_else(|| {
            Error::failure(format!("no earlier version is among the kept {kept:?}"))
        }),
    }?;
    let sound = Published::open(&versions.folder(target)).and_then(|region| region.check());
    sound.map_err(|error| error.within(format!("cannot roll back to version {target}")))?;
    versions.publish(target)?;
    disk::remove(&rolled_back_mark(project, target))?;
    match current.filter(|left| *left > target && kept.contains(left)) {
        Some(left) => disk::write(&rolled_back_mark(project, left), b"").map(|()| target),
        None => Ok(target),
    }
}
