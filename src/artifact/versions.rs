//! The kept versions of a region, and the one step that publishes one of them.
//!
//! Stage files are named after their content, so those of two versions can lie side by side in the
//! published folder. Renaming the manifest switches from one to the other.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk;
use super::manifest::{MANIFEST_FILE, Manifest, REPORT_HTML, REPORT_JSON};
use crate::error::{Error, Result};

const CANDIDATE: &str = "candidate";
const REPORTS: [&str; 2] = [REPORT_JSON, REPORT_HTML];

/// Only the holder of the region's lock may change them.
pub struct Versions {
    /// Holds a complete region for each version, under its number.
    pub kept: PathBuf,
    pub published: PathBuf,
}

impl Versions {
    pub fn folder(&self, version: u64) -> PathBuf {
        self.kept.join(version.to_string())
    }

    /// Oldest first.
    pub fn numbers(&self) -> Result<Vec<u64>> {
        let entries = disk::list(&self.kept)?;
        let mut numbers: Vec<_> =
            entries.iter().filter_map(|(name, _)| name.parse().ok()).collect();
        numbers.sort_unstable();
        Ok(numbers)
    }

    /// The manifest of the published version, if there is a readable one.
    pub fn current(&self) -> Option<Manifest> {
        Manifest::read(&self.published).ok()
    }

    pub fn next_number(&self) -> Result<u64> {
        let current = self.current().map(|manifest| manifest.version);
        Ok(self.numbers()?.into_iter().chain(current).max().unwrap_or(0).saturating_add(1))
    }

    /// Assembles a region that is not yet a version, so that it can be examined.
    pub fn propose(&self, manifest: &Manifest, files: &Path) -> Result<PathBuf> {
        self.withdraw()?;
        let folder = self.kept.join(CANDIDATE);
        share_content(manifest, files, &folder)?;
        disk::write_json(&folder.join(MANIFEST_FILE), manifest)?;
        Ok(folder)
    }

    /// Removes a proposed region that was not accepted. Until then, its faults can be studied.
    pub fn withdraw(&self) -> Result<()> {
        disk::remove(&self.kept.join(CANDIDATE))
    }

    /// Keeps the proposed region as `version`, and publishes it.
    pub fn accept(&self, version: u64) -> Result<()> {
        let folder = self.folder(version);
        disk::remove(&folder)?;
        let moved = fs::rename(self.kept.join(CANDIDATE), &folder);
        moved.map_err(|cause| Error::io("create", &folder, cause))?;
        disk::sync_folder(&self.kept)?;
        self.publish(version)
    }

    pub fn publish(&self, version: u64) -> Result<()> {
        let folder = self.folder(version);
        let manifest = Manifest::read(&folder)?;
        share_content(&manifest, &folder, &self.published)?;
        disk::write_json(&self.published.join(MANIFEST_FILE), &manifest)?;
        self.remove_unlisted()
    }

    /// Removes what other versions have left in the published folder.
    pub fn remove_unlisted(&self) -> Result<()> {
        let Some(manifest) = self.current() else { return Ok(()) };
        let listed = |name: &str| manifest.files.values().any(|file| file.name == name);
        let ours = |name: &str| is_stage_file(name) || name.starts_with(disk::DRAFT_PREFIX);
        disk::retain(&self.published, |name| listed(name) || !ours(name))
    }

    /// Removes all but the newest `count` versions and the published one.
    pub fn keep_newest(&self, count: usize) -> Result<()> {
        let current = self.current().map(|manifest| manifest.version);
        let kept: Vec<u64> = self.numbers()?.into_iter().rev().take(count).chain(current).collect();
        let is_kept = |name: &str| name.parse().is_ok_and(|number| kept.contains(&number));
        disk::retain(&self.kept, |name| name == CANDIDATE || is_kept(name))
    }
}

fn share_content(manifest: &Manifest, from: &Path, to: &Path) -> Result<()> {
    disk::create_folder(to)?;
    for file in manifest.files.values() {
        disk::share(&from.join(&file.name), &to.join(&file.name))?;
    }
    for report in REPORTS.into_iter().filter(|report| from.join(report).exists()) {
        disk::share(&from.join(report), &to.join(report))?;
    }
    disk::sync_folder(to)
}

fn is_stage_file(name: &str) -> bool {
    let hash = name.strip_suffix(".zst").and_then(|stem| stem.rsplit_once('-'));
    hash.is_some_and(|(_, hash)| hash.len() == 16 && hash.bytes().all(|b| b.is_ascii_hexdigit()))
}
