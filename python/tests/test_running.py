"""Long work: progress, time limits, Ctrl-C, panics, threads, forks and clusters."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction as F

import pytest
from conftest import needs

import efpce
from efpce import Game, _native, _watch

# Regret matching never reaches a gain of 0 in Leduc poker.
ENDLESS = {"game": "gen:leduc", "method": "regret", "gain": 0}


def test_the_time_limit_keeps_the_best_so_far_and_shows_progress(capsys):
    with pytest.raises(efpce.NotReached, match="time limit.*best so far") as caught:
        efpce.solve(**ENDLESS, time_limit=3, progress=True)
    best = caught.value.device
    assert not best.complete and efpce.verify(best.game, best).guarantee == "approximate"
    shown = capsys.readouterr().err
    assert "gain" in shown and shown.endswith(" \r")


def test_another_thread_runs_and_its_ctrl_c_stops_the_work():
    working = threading.Event()

    def interrupt():
        working.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        efpce.solve(**ENDLESS, time_limit=120, progress=lambda line: working.set())
    assert efpce.solve("gen:kuhn").payoffs[0] == F(-1, 18)


def test_ctrl_c_hands_over_a_best_device_that_is_ready():
    def interrupt(line):
        if "gain" in line:
            raise KeyboardInterrupt

    with pytest.raises(efpce.Interrupted) as caught:
        efpce.solve("gen:liars_dice,sides=3", method="regret", gain=0, progress=interrupt)
    assert caught.value.device.guarantee == "approximate"


def test_an_error_in_the_progress_function_comes_through():
    with pytest.raises(ZeroDivisionError):
        efpce.solve(**ENDLESS, time_limit=120, progress=lambda line: 1 / 0)


def test_an_endless_learner_is_stopped_by_the_time_limit(chicken):
    with pytest.raises(efpce.NotReached, match="time limit"):
        efpce.gap_curve(chicken, iter(lambda: {0: 0, 1: 1}, None), time_limit=0.2)


def test_a_panic_is_an_exception():
    with (
        pytest.raises(efpce.Fault, match="please report it.*on purpose"),
        _watch.watching() as watch,
    ):
        watch.panic("on purpose")
    assert efpce.solve("gen:kuhn").guarantee == "perfect"


def test_a_panic_on_the_callers_thread_is_an_exception_too():
    with pytest.raises(efpce.Fault, match="out of bounds"), _watch.watching():
        _native.Builder(["A"], "").decision(7)


def test_tracing_is_for_one_call_and_threads_change_nothing(capsys):
    traced = efpce.solve("gen:sheriff", verbose=1, threads=3)
    assert "INFO" in capsys.readouterr().err
    assert efpce.solve("gen:sheriff", threads=1).dumps() == traced.dumps()
    assert capsys.readouterr().err == ""


def pennies(stake):
    return Game.from_arrays([[stake, -1], [-1, 1]], zero_sum=True)


def value_of_pennies(stake):
    return F(stake - 1, stake + 3)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve_after_its_parent():
    efpce.solve(pennies(1))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        answer = pool.apply_async(efpce.solve, [pennies(5)]).get(timeout=120)
    assert answer.payoffs[0] == value_of_pennies(5)


def test_a_sweep_runs_on_a_dask_cluster(chicken):
    distributed = needs("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**settings, processes=True, dashboard_address=None) as cluster,
        distributed.Client(cluster) as client,
    ):
        stakes = range(1, 9)
        solved = client.map(efpce.solve, [pennies(stake) for stake in stakes], threads=1)
        answers = client.gather(solved)
        assert [answer.payoffs[0] for answer in answers] == list(map(value_of_pennies, stakes))
        assert client.submit(efpce.verify, pennies(3), answers[2]).result().guarantee == "perfect"
        with pytest.raises(efpce.Refuted) as caught:
            client.submit(efpce.solve, chicken, at_least={0: 8}).result()
        assert efpce.verify(chicken, proof=caught.value.proof).holds


def test_no_optional_package_is_imported():
    optional = {"numpy", "pandas", "pygambit", "pyspiel", "IPython", "typing_extensions"}
    script = f"""if True:
        import sys, efpce
        efpce.solve(efpce.Game.from_arrays([1, 2])).outcomes()._repr_html_()
        sys.exit(", ".join({optional} & set(sys.modules)) or None)"""
    subprocess.run([sys.executable, "-c", script], check=True)
