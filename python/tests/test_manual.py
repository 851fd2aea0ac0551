"""The examples in the manual, the docstrings and the notebooks run, and the stubs are true."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys

import pytest
from conftest import ROOT, needs

import efpce


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_do_what_is_shown(page):
    needs("pyspiel"), needs("pygambit"), needs("pandas"), needs("distributed")
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for kind, block in blocks:
        if kind == "pycon":
            session = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
            runner.run(session, clear_globs=False)
            names = session.globs
        else:
            with open("example.py", "w", encoding="utf-8") as script:
                script.write(block)
            subprocess.run([sys.executable, "example.py"], check=True, timeout=600)
    assert blocks and runner.failures == 0


def test_the_docstrings_examples_do_what_is_shown():
    names = [f"efpce.{module.name}" for module in pkgutil.iter_modules(efpce.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["efpce", *names]]
    assert sum(one.attempted for one in results) > 0 and not any(one.failed for one in results)


@pytest.mark.parametrize("name", ["chain_store", "learners", "persuasion"])
def test_the_notebooks_run_and_draw(name):
    needs("pyspiel"), needs("pandas"), needs("matplotlib"), needs("ipykernel")
    notebook = needs("nbformat").read(ROOT / f"python/notebooks/{name}.ipynb", as_version=4)
    needs("nbclient").NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"image/png", "text/html"} <= {kind for one in outputs for kind in one.get("data", {})}


def test_the_stubs_match_the_package():
    needs("mypy")
    stubtest = [
        sys.executable,
        "-m",
        "mypy.stubtest",
        "efpce",
        "--allowlist",
        "python/tests/unstubbed.txt",
    ]
    subprocess.run([*stubtest, "--mypy-config-file", "pyproject.toml"], check=True, cwd=ROOT)
