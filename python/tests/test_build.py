import contextlib
import logging
import shutil
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import velohop


@pytest.fixture
def config(built, tmp_path):
    sources = built.folder.parents[1]
    shutil.copytree(sources, tmp_path / "town", ignore=shutil.ignore_patterns("artifacts"))
    return tmp_path / "town/pipeline.toml"


def test_a_build_goes_on_from_the_cache(config, caplog):
    caplog.set_level(logging.INFO, "velohop")
    early = velohop.build("veloburg", config=config, until="network", threads=1, quiet=True)
    assert (early.version, early.stages[-1].name, caplog.messages) == (None, "network", [])
    forecast = velohop.build("veloburg", config=config, dry_run=True)
    assert [it["cached"] for it in forecast["stages"]] == [True] * 4 + [False] * 4

    whole = velohop.build("veloburg", config=config, unpruned=True)
    assert (whole.version, whole.changed, whole.stages[0].cached) == (1, True, True)
    assert "timetable: cached" in caplog.messages
    region = velohop.Region("veloburg", config=config)
    assert (region.name, region.dates[0]) == ("veloburg", date(2026, 5, 12))
    assert region.plan("Market", "Lakeside", depart="8:00", algorithm="mr-oe").algorithm == "mr-oe"


def test_a_stopped_build_publishes_nothing_and_can_be_run_again(config):
    content, stopped = (config.parent / "town.osm").read_bytes(), threading.Event()

    class Trickle(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                sent = 0
                while not stopped.wait(0.02):
                    sent += self.wfile.write(content[sent : sent + 1])
                self.wfile.write(content[sent:])

    def stop(*_):
        raise KeyboardInterrupt

    with ThreadingHTTPServer(("127.0.0.1", 0), Trickle) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/town.osm"
        config.write_text(config.read_text().replace("town.osm", url))
        with pytest.raises(KeyboardInterrupt):
            velohop.build("veloburg", config=config, progress=stop)
        stopped.set()
        assert not (config.parent / "artifacts/veloburg").exists()
        again = velohop.build("veloburg", config=config)
        server.shutdown()
    assert (again.version, again.warnings) == (1, [])


def test_errors_keep_their_messages_and_their_kind(config, tmp_path):
    with pytest.raises(velohop.UsageError, match="veloburg"):
        velohop.build("nowhere", config=config)
    with pytest.raises(velohop.UsageError, match="choose one of timetable, streets"):
        velohop.build("veloburg", config=config, until="dawn")
    with pytest.raises(velohop.Error, match="absent"):
        velohop.Region(tmp_path / "absent")
    (config.parent / "town.osm").write_text("<osm><node")
    with pytest.raises(velohop.Error, match="town.osm") as caught:
        velohop.build("veloburg", config=config)
    assert not isinstance(caught.value, velohop.UsageError)
