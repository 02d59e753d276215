"""The commands, signals, threads and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import SCRIPTS

import velohop

# For 20,000 origins, this is more work than a test waits for.
ENDLESS = "depart='00:00', depart_until='23:00', algorithm='mr-od', max_walk=600, threads=1"


def run(*line, **options):
    return subprocess.run(line, capture_output=True, text=True, check=False, **options)


def test_the_commands_build_the_demo_and_plan(tmp_path):
    demo = run(SCRIPTS / "velohop", "demo", cwd=tmp_path)
    advice = demo.stdout.split("Ask for another journey:\n")[1].splitlines()[0]
    assert advice.split()[0] == str(SCRIPTS / "velohop-query")
    assert "Lakeside" in run(*advice.split(), cwd=tmp_path).stdout


def test_the_commands_keep_their_exit_statuses(built, tmp_path):
    assert run(SCRIPTS / "velohop", "--version").stdout == f"velohop {velohop.__version__}\n"
    assert run(SCRIPTS / "velohop", "--nonsense").returncode == 2
    ends = ["--from", "Market", "--depart", "8:00", "--to"]
    assert run(SCRIPTS / "velohop-query", "plan", built, *ends, "Atlantis").returncode == 2
    assert run(SCRIPTS / "velohop", "export", built, "--out", "/dev/null/a").returncode == 1


def test_ctrl_c_ends_a_command(built):
    line = [SCRIPTS / "velohop-query", "batch", built, "--queries", "-"]
    # A shell starts its background jobs with the signal ignored, and children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        # This is more than a pipe holds, so the command is reading when it returns.
        process.stdin.write(b"id,from,to,depart\n" + b"a,Market,Market,8:00\n" * 10_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


def test_slurm_jobs_run_the_command_and_not_python(tmp_path, monkeypatch):
    config = velohop.demo(tmp_path / "town").folder.parents[1] / "pipeline.toml"
    config.write_text(config.read_text() + "[slurm]\npoll_s = 0.01\n")
    sbatch = f'for last; do :; done; cp "$last" {tmp_path}/job; exit 1'
    for name, body in [("squeue", ""), ("scancel", ""), ("sbatch", sbatch)]:
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    run(SCRIPTS / "velohop", "clean", "veloburg", "--config", config, "--all")

    run(SCRIPTS / "velohop", "build", "veloburg", "--config", config, "--executor", "slurm")
    assert f"exec '{SCRIPTS}/velohop' shard run" in (tmp_path / "job").read_text()
    (tmp_path / "job").unlink()
    with pytest.raises(velohop.Error, match="sbatch failed"):
        velohop.build("veloburg", config=config, executor="slurm")
    assert f"exec '{SCRIPTS.resolve()}/velohop' shard run" in (tmp_path / "job").read_text()


@pytest.mark.parametrize("question", ["matrix(many, ['Hilltop'], ", "reach(origins=many, "])
def test_ctrl_c_stops_a_search(built, question):
    code = f"""
import os, signal, threading, velohop
signal.signal(signal.SIGINT, signal.default_int_handler)
velohop._calls.GRACE_S = 1000
region, many, begun = velohop.Region({str(built.folder)!r}), [(50, 10)] * 20_000, threading.Event()
threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
try:
    region.{question} {ENDLESS}, progress=lambda *_: begun.set())
except KeyboardInterrupt:
    print(len(region.matrix(["Market", "Lakeside"], depart="08:00")))
"""
    assert run(sys.executable, "-c", code, timeout=120).stdout == "4\n"


def test_threads_share_a_region(region):
    def plan(minute):
        return region.plan("Hilltop", "Lakeside", depart=f"08:{minute:02}")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(plan, range(40))) == list(map(plan, range(40)))


def test_a_forked_process_can_ask(built, region):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        asked = pool.apply_async(velohop.plan, (built, "Market", "Lakeside"), {"depart": "8:00"})
        assert asked.get(60) == region.plan("Market", "Lakeside", depart="8:00")


def test_geopandas_is_optional_and_pandas_is_imported_late(built):
    code = f"""
import sys
sys.modules.update(geopandas=None, shapely=None, pyarrow=None)
import velohop
region = velohop.Region({str(built.folder)!r})
plan = region.plan("Market", "Lakeside", depart="8:00")
assert "pandas" not in sys.modules
assert len(plan.to_dataframe()) and len(region.matrix(["Market"], depart="8:00"))
assert isinstance(region.reach("Market", depart="8:00", minutes=5).geometry[0], bytes)
plan.to_geodataframe()
"""
    assert run(sys.executable, "-c", code).stderr.endswith("run: pip install geopandas\n")


def test_the_example_maps_a_gain(tmp_path):
    done = run(sys.executable, Path(__file__).parents[1] / "examples/jobs.py", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout.split("add ")[1].split("%")[0]) > 0
    assert (tmp_path / "jobs.png").read_bytes().startswith(b"\x89PNG")


def test_the_manual_s_example_runs(tmp_path):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    done = run(sys.executable, "-c", page.split("```python")[1].split("```")[0], cwd=tmp_path)
    assert (done.stderr, "best" in done.stdout) == ("", True)
