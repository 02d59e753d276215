//! The shortcut search on each instruction set, and one departure at a time.

use super::table::Table;
use crate::error::{Error, Result};
use crate::pipeline::measure::cpu_seconds;
use crate::preprocess::{Job, Kernel, ShortcutJob, Tuning};
use crate::progress::Progress;
use crate::route::Parts;

/// About this many evenly spaced parts are searched.
const SAMPLE: usize = 16;

pub fn compare(parts: &Parts, progress: &dyn Progress) -> Result<Table> {
    let missing = || Error::usage("--kernels needs a region that is built through `expand`");
    let expansion = &parts.pruned.as_ref().ok_or_else(missing)?.expansion;
    let job = |kernel| {
        ShortcutJob::new(&parts.timetable, expansion, Tuning { kernel, ..Tuning::default() })
    };
    let kernels = Kernel::FASTEST_FIRST.into_iter().filter(|kernel| kernel.is_supported());
    let mut jobs: Vec<_> = kernels.map(|kernel| (kernel, job(kernel), 0.0)).collect();
    let all = jobs[0].1.part_count();
    let sample = (0..all).step_by(all.div_ceil(SAMPLE).max(1));
    let title = format!("Shortcut search, {} of its {all} parts", sample.len());
    progress.begin("kernels", sample.len() as u64);
    for part in sample {
        for (_, job, seconds) in &mut jobs {
            let before = cpu_seconds();
            job.run(part);
            *seconds += cpu_seconds() - before;
        }
        progress.advance(1);
    }
    progress.begin("", 0);
    let single = jobs[jobs.len() - 1].2.max(0.01);
    let mut table = Table::new(&title, ["kernel", "CPU s", "over single"]);
    for (kernel, _, seconds) in jobs {
        table.row([
            format!("{kernel:?}").to_lowercase(),
            format!("{seconds:.2}"),
            format!("{:.3}", seconds / single),
        ]);
    }
    Ok(table)
}
