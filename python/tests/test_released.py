"""What was written against a release still runs. See the READMEs in `fixtures/released/`."""

import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, needs
from test_surface import surface

CLIENTS = sorted(ROOT.glob("fixtures/released/*/python"))
each_client = pytest.mark.parametrize("client", CLIENTS, ids=lambda client: client.parent.name)


def test_a_release_has_a_client():
    assert CLIENTS


@each_client
def test_the_released_client_runs(client, tmp_path):
    needs("pandas"), needs("pygambit"), needs("pyspiel")
    # A copy leaves no caches in the release's folder, and takes none of today's settings.
    copy = shutil.copytree(client, tmp_path / "client")
    subprocess.run([sys.executable, "-m", "pytest", "--quiet", copy], check=True, timeout=600)


@each_client
def test_every_released_name_keyword_and_default_is_still_there(client):
    released = (client / "surface.txt").read_text(encoding="utf-8").splitlines()
    assert set(released) - set(surface()) == set()
