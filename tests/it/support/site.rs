//! A temporary folder in which the binaries are run.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::drawing::Drawing;

#[derive(Clone, Copy)]
pub enum Binary {
    Pipeline,
    Query,
}

pub struct Site {
    folder: TempDir,
    drawing: Drawing,
}

impl Site {
    pub fn empty() -> Self {
        Self::drawn(Drawing::default())
    }

    pub(super) fn drawn(drawing: Drawing) -> Self {
        Self { folder: TempDir::new().unwrap(), drawing }
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub fn region(&self) -> PathBuf {
        self.path("artifacts/town")
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    #[track_caller]
    pub fn replace(&self, relative: &str, old: &str, new: &str) {
        let text = self.read(relative);
        assert!(text.contains(old), "{relative} does not contain {old}");
        self.write(relative, text.replace(old, new));
    }

    /// A place of the drawing, as `LAT,LON`.
    #[track_caller]
    pub fn place(&self, name: &str) -> String {
        let (lat, lon) = self.drawing.position(name);
        format!("{lat:.7},{lon:.7}")
    }

    /// A command that starts in this folder, and reaches loopback without a proxy.
    pub fn command(&self, binary: Binary, arguments: &[&str]) -> Command {
        let mut command = Command::new(match binary {
            Binary::Pipeline => env!("CARGO_BIN_EXE_velohop"),
            Binary::Query => env!("CARGO_BIN_EXE_velohop-query"),
        });
        command.args(arguments).current_dir(self.folder.path());
        for variable in ["ALL_PROXY", "HTTP_PROXY", "HTTPS_PROXY", "NO_PROXY"] {
            command.env_remove(variable).env_remove(variable.to_lowercase());
        }
        command
    }

    pub fn velohop(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(Binary::Pipeline, arguments))
    }

    pub fn query(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(Binary::Query, arguments))
    }

    #[track_caller]
    pub fn build(&self) -> Ran {
        self.velohop(&["build", "town"]).ok()
    }

    /// The JSON result between two places of the drawing, at a time like "08:00" on 2026-05-12.
    #[track_caller]
    pub fn plan(&self, from: &str, to: &str, time: &str) -> Value {
        let (from, to, depart) = (self.place(from), self.place(to), format!("2026-05-12T{time}"));
        let question = ["--from", &from, "--to", &to, "--depart", &depart, "--format", "json"];
        self.query(&[&["plan", "artifacts/town"], &question[..]].concat()).json()
    }
}

/// A finished process.
#[derive(Debug)]
pub struct Ran {
    /// -1 when a signal ended it.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().unwrap_or(-1);
        Self { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    /// The output of a successful run.
    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }

    #[track_caller]
    pub fn fails(self, status: i32, message: &str) -> Self {
        assert!(self.stderr.contains(message), "no `{message}` in: {}", self.stderr);
        assert_eq!(self.status, status, "{}", self.stderr);
        self
    }
}
