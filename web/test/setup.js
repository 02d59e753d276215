/** Starts the demo town's server on loopback, and a headless Chromium. */
import { execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
const BINARIES = resolve(REPOSITORY, process.env.CARGO_TARGET_DIR ?? "target", "debug");

/** @param {string} lakeside The name that the stop Lakeside gets. */
export async function startServer(lakeside) {
  const folder = mkdtempSync(join(tmpdir(), "velohop-page-"));
  for (const name of ["pipeline.toml", "town.osm", "gtfs"]) {
    cpSync(join(REPOSITORY, "fixtures/demo", name), join(folder, name), { recursive: true });
  }
  for (const table of ["stops", "trips"].map((name) => join(folder, `gtfs/${name}.txt`))) {
    writeFileSync(table, readFileSync(table, "utf8").replaceAll("Lakeside", lakeside));
  }
  execFileSync(join(BINARIES, "velohop"), ["build", "veloburg"], { cwd: folder, stdio: "pipe" });
  const command = ["serve", "artifacts/veloburg", "--listen", "127.0.0.1:0"];
  const server = spawn(join(BINARIES, "velohop-query"), command, { cwd: folder });
  const stop = () => {
    server.kill();
    rmSync(folder, { recursive: true });
  };
  for await (const line of createInterface(server.stderr)) {
    const url = line.match(/http:\/\/\S+/)?.[0];
    if (url) return { url, stop };
  }
  throw new Error("the server did not start");
}

export function startBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("install Chromium, or name its program in $CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
