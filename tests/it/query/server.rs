//! A running `velohop-query serve`, and the least of an HTTP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::Value;

use super::REGION;
use crate::support::{Binary, Site};

pub struct Server {
    process: Child,
    address: String,
    log: Arc<Mutex<String>>,
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    pub fn start(site: &Site, flags: &[&str]) -> Self {
        Self::start_with(site, flags, &[])
    }

    pub fn start_with(site: &Site, flags: &[&str], variables: &[(&str, &str)]) -> Self {
        let mut command =
            site.command(Binary::Query, &["serve", REGION, "--listen", "127.0.0.1:0"]);
        Self::run(command.envs(variables.iter().copied()).args(flags))
    }

    #[cfg(unix)]
    pub fn start_with_open_files(site: &Site, most: u32, flags: &str) -> Self {
        let script =
            format!("ulimit -n {most}; exec \"$0\" serve {REGION} --listen 127.0.0.1:0 {flags}");
        let arguments = ["-c", &script, env!("CARGO_BIN_EXE_velohop-query")];
        Self::run(Command::new("sh").args(arguments).current_dir(site.path("")))
    }

    fn run(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let log = Arc::new(Mutex::new(String::new()));
        let kept = log.clone();
        let mut lines = lines.inspect(move |line| kept.lock().unwrap().extend([line, "\n"]));
        let announced =
            lines.find(|line| line.contains("serving town")).expect("the server starts");
        std::thread::spawn(move || lines.for_each(drop));
        Self { process, address: announced.split('/').nth(2).unwrap().into(), log }
    }

    /// What it has logged so far.
    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.address).unwrap();
        // A server that hangs fails the test.
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream
    }

    /// The value of a metric without labels.
    pub fn metric(&self, name: &str) -> u64 {
        let (text, start) = (self.get("/metrics").body, format!("velohop_{name} "));
        text.lines().find_map(|line| line.strip_prefix(&start)).unwrap().parse().unwrap()
    }

    /// In `target`, @ stands for the date.
    pub fn send(&self, method: &str, target: &str) -> TcpStream {
        self.send_with(method, target, "")
    }

    /// Each of the `headers` ends its line.
    pub fn send_with(&self, method: &str, target: &str, headers: &str) -> TcpStream {
        let mut stream = self.connect();
        let target = target.replace('@', "2026-05-12T");
        let request = format!(
            "{method} {target} HTTP/1.1\r\nHost: test\r\n{headers}Connection: close\r\n\r\n"
        );
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    pub fn get(&self, target: &str) -> Response {
        Response::read(self.send("GET", target))
    }

    /// In `body`, @ stands for the date.
    pub fn post(&self, target: &str, body: &str) -> Response {
        let body = body.replace('@', "2026-05-12T");
        let length = format!("Content-Length: {}\r\n", body.len());
        let mut stream = self.send_with("POST", target, &length);
        stream.write_all(body.as_bytes()).unwrap();
        Response::read(stream)
    }

    /// Sends SIGTERM, and waits for the exit status.
    pub fn terminate(mut self) -> Option<i32> {
        let signal = format!("kill -TERM {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        self.process.wait().unwrap().code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Response {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("an answer");
        Self { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

/// Waits for what a background thread of the server must bring about.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("it never happened");
}
