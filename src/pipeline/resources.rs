//! Refuses work for which the machine has no room, before the hours are spent.

use std::fs;
use std::path::Path;

use indicatif::HumanBytes;

use super::measure::{kb_in, own_kb};
use super::project::Project;
use super::sources::{Ready, Sources};
use super::stages::Step;
use super::work::Files;
use crate::error::{Error, Result};

/// About how many times larger a feed is as a folder than as a zip.
const ZIP_RATIO: u64 = 8;

pub fn check(project: &Project, step: &Step, sources: &Sources, inputs: &Files) -> Result<()> {
    let packed =
        |ready: &Ready| ready.entry.bytes / if ready.path.is_dir() { ZIP_RATIO } else { 1 };
    let read = step.sources.iter().flat_map(|&kind| sources.of_kind(kind)).map(packed);
    let size: u64 = read.chain(inputs.values().map(|file| file.unpacked_bytes)).sum();
    let need = |set_mb: Option<u64>, factor: f64| {
        set_mb.map_or((size as f64 * factor) as u64, |mb| mb.saturating_mul(1 << 20))
    };
    let overrule = |error: Error, key| Error::failure(format!("{error}, or set `{key}`"));
    check_memory(need(project.region.min_free_memory_mb, step.needs.0))
        .map_err(|error| overrule(error, "min_free_memory_mb"))?;
    check_disk(&project.store, need(project.region.min_free_disk_mb, step.needs.1))
        .map_err(|error| overrule(error, "min_free_disk_mb"))
}

pub fn check_disk(folder: &Path, needed: u64) -> Result<()> {
    match fs4::available_space(folder) {
        Ok(free) if free < needed => Err(Error::failure(format!(
            "not enough disk space: {} are needed in {}, and {} are free; \
             make room, perhaps with `velohop clean --all`",
            HumanBytes(needed),
            folder.display(),
            HumanBytes(free)
        ))),
        _ => Ok(()),
    }
}

fn check_memory(needed: u64) -> Result<()> {
    let spare = kb_in("/proc/meminfo", "MemAvailable:").map(|kb| (kb + own_kb("VmRSS:")) << 10);
    match spare.into_iter().chain(control_group_limit()).min() {
        Some(available) if available < needed => Err(Error::failure(format!(
            "not enough memory: {} are needed, and {} are available; build on a larger machine",
            HumanBytes(needed),
            HumanBytes(available)
        ))),
        _ => Ok(()),
    }
}

/// What a container, systemd or a scheduler allows this process.
fn control_group_limit() -> Option<u64> {
    let memberships = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let read = |group| fs::read_to_string(Path::new(root).join(group).join(file)).ok();
        Path::new(group).ancestors().filter_map(|group| read(group)?.trim().parse().ok()).min()
    };
    memberships.lines().filter_map(limit).min()
}
