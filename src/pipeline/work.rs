//! What a running step can do: load its inputs, have its job done, and save its outputs.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use super::cache::Record;
use super::pieces::{AnyJob, Pieces};
use super::stages::Step;
use crate::artifact::{self, FileEntry, Part, StageFile};
use crate::error::{Error, Result};
use crate::model::columns::Stored;
use crate::preprocess::Job;
use crate::progress::Progress;

/// Stage files, by what they hold.
pub type Files = BTreeMap<String, FileEntry>;

/// Gets a step's job first, and can have pieces computed elsewhere. `Break` ends the step there.
pub type Executor<'a> = &'a (dyn Fn(&Work, &dyn AnyJob) -> Result<ControlFlow<()>> + Sync);

pub struct Work<'a> {
    pub step: &'static Step,
    /// Where stage files are read and written.
    pub folder: &'a Path,
    /// Only those that its cache key covers.
    pub inputs: Files,
    pub pieces: Pieces,
    pub executor: Executor<'a>,
    pub progress: &'a dyn Progress,
    pub record: Record,
}

pub fn load<T: Stored>(folder: &Path, files: &Files, part: Part) -> Result<T> {
    let missing = || Error::failure(format!("no `{}` file has been built", part.name()));
    StageFile::open_listed(folder, part.name(), files.get(part.name()).ok_or_else(missing)?)?.load()
}

impl Work<'_> {
    pub fn load<T: Stored>(&self, part: Part) -> Result<T> {
        load(self.folder, &self.inputs, part)
    }

    pub fn save(&mut self, part: Part, value: &impl Stored) -> Result<()> {
        let entry = artifact::write_file(self.folder, part.name(), value)?;
        self.record.files.insert(part.name().into(), entry);
        Ok(())
    }

    /// `None` when the executor has ended the step.
    pub fn complete<J: Job>(&mut self, job: J) -> Result<Option<J::Output>> {
        if (self.executor)(self, &job)?.is_break() {
            return Ok(None);
        }
        self.record.pieces = self.pieces.names(&job);
        self.pieces.absorb_all(&job, self.progress)?;
        Ok(Some(job.finish()))
    }
}
