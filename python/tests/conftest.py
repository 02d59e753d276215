import subprocess
import sysconfig
from pathlib import Path

import pandas
import pytest

import velohop

SCRIPTS = Path(sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    return velohop.demo(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def region(built):
    return velohop.Region(built)


@pytest.fixture
def places():
    return pandas.DataFrame(
        {
            "id": ["library", "007", 'mill, "old"', "hill"],
            "lat": [49.993, 50.0052, 50.0325, 50.0255],
            "lon": [9.99, 10.0575, 10.136, 9.94],
        }
    )


@pytest.fixture
def ask(built):
    """What `velohop-query` prints, given the same keywords as a method."""

    def ask(command, **keywords):
        flags = []
        for name, value in keywords.items():
            flags.append("--" + name.replace("_", "-"))
            if isinstance(value, list | tuple):
                flags.append(",".join(map(str, value)) or "none")
            elif value is not True:
                flags.append(str(value))
        line = [SCRIPTS / "velohop-query", command, built.folder, *flags]
        return subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True).stdout

    return ask
