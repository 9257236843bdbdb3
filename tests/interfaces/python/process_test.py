"""The package in its process: threads, signals, forks, the command and the stubs."""

import ast
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import branchwork as bw
import numpy as np
import pytest

ROOT = Path(__file__).parents[3]


def market_split(rows, seed=0):
    """It has solutions from the start, but with six rows a proof takes far longer than any test."""
    a = np.random.default_rng(seed).integers(0, 100, (rows, 10 * (rows - 1)))
    model = bw.Model()
    model.add_variables(a.shape[1], upper=1, type="integer")
    slacks = model.add_variables(2 * rows)
    half = a.sum(axis=1) // 2
    model.add_constraints(np.hstack([a, np.eye(rows), -np.eye(rows)]), half, half)
    model.minimize(sum(slacks))
    return model


def solve_split(seed):
    return bw.solve(market_split(3, seed), threads=2, deterministic=True, node_limit=2000)


def once_it_has_a_point(action):
    """A callback for on_incumbent, after which another thread does that."""
    found = threading.Event()
    threading.Thread(
        target=lambda: found.wait() and threading.Event().wait(0.2) or action(), daemon=True
    ).start()
    return lambda point: found.set()


def test_another_thread_runs_during_a_solve_and_stops_it():
    stop = bw.Stop()
    result = bw.solve(
        market_split(6), stop=stop, on_incumbent=once_it_has_a_point(stop.request), time_limit=60
    )
    assert result.status == "interrupted" and result.x is not None and stop.requested


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("on_node", [None, lambda node: None])
def test_ctrl_c_raises_with_the_best_point(threads, on_node):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    press = once_it_has_a_point(lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as caught:
        bw.solve(market_split(6), threads=threads, on_incumbent=press, on_node=on_node, time_limit=60)
    assert caught.value.result.status == "interrupted" and caught.value.result.x is not None
    assert bw.solve(market_split(2)).status == "optimal"
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


def test_one_thread_means_no_thread_more():
    before, during = len(os.listdir("/proc/self/task")), set()
    bw.solve(market_split(2), threads=1, log=lambda line: during.add(len(os.listdir("/proc/self/task"))))
    assert max(during) <= before


def test_a_solve_does_not_see_changes_to_its_model():
    model = market_split(2)
    expected = bw.solve(model).objective
    result = bw.solve(model, log=lambda line: model.add_variables(500))
    assert (result.objective, len(result.x)) == (expected, 14)


def summaries(results):
    return [(result.status, result.nodes, list(result.x)) for result in results]


def test_threads_give_the_serial_answers():
    with ThreadPoolExecutor(4) as pool:
        assert summaries(pool.map(solve_split, range(4))) == summaries(map(solve_split, range(4)))


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_works_after_a_solve_in_the_parent(method):
    expected = summaries(map(solve_split, range(4)))
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert summaries(pool.map_async(solve_split, range(4)).get(timeout=300)) == expected


def output(*words):
    return subprocess.check_output([sys.executable, *words], text=True, cwd=ROOT / "examples")


def test_the_command():
    assert "Objective  1720" in output("-m", "branchwork", "solve", "data/depots.lp")
    assert bw.__version__ in output("-m", "branchwork", "--version")


def test_the_example_prints_what_it_promises():
    lines = (ROOT / "examples/diet.py").read_text().splitlines()
    promises = [line.removeprefix("# Prints: ") for line in lines if line.startswith("# Prints: ")]
    assert promises and set(promises) <= set(output("diet.py").splitlines())


def test_the_stubs_name_what_the_module_has():
    def declared(body):
        return {
            getattr(node, "name", None) or node.target.id
            for node in body
            if hasattr(node, "name") or hasattr(node, "target")
        }

    def public(names):
        return {name for name in names if not name.startswith("_")}

    stubs = ast.parse(Path(bw.__file__).with_name("_core.pyi").read_text()).body
    assert public(declared(stubs)) == public(vars(bw._core))
    for node in stubs:
        if isinstance(node, ast.ClassDef):
            members = vars(getattr(bw._core, node.name))
            assert declared(node.body) <= set(members) and public(members) <= declared(node.body)
    assert public(vars(bw)) - {"cvxpy"} == public(bw.__all__)


def test_signals_at_any_moment_of_a_nonlinear_solve_leave_it_running_or_stop_it():
    program = """
import os, signal, threading, time, branchwork as bw
signal.signal(signal.SIGINT, lambda *_: None)
model = bw.Model()
x = model.add_integer("x", 0, 5)
model.minimize(bw.exp(x) - 8 * x)
def pester():
    while True:
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        time.sleep(1e-5)
threading.Thread(target=pester, daemon=True).start()
print(*sorted({bw.solve(model, threads=1).status for _ in range(1000)} - {"optimal"}), flush=True)
os._exit(0)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=200)
    assert done.stdout == "interrupted\n", done.stderr


def test_the_library_never_locks_the_token_that_the_signal_handler_stops():
    """Registering a stop_callback takes that lock, and a handler that came just then would wait for ever."""
    sources = [file for layer in ("core", "lp", "qp", "nlp", "bb") for file in (ROOT / layer).rglob("*pp")]
    assert sources and [file for file in sources if "std::stop_callback" in file.read_text()] == []
