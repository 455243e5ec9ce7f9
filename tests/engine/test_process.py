"""The process never crashes, and is left as it was found."""

import _thread
import gc
import operator
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from traceback import walk_stack

import pytest
import typing_extensions
from corpus import ROOT, outcome
from engine.samples import FOREVER, LIST, NESTED, sized

from numex_dsl import Limits, NumexError, eval_exp, parse
from numex_dsl.engine.bytecode.guard import guarded
from numex_dsl.engine.bytecode.runtime import FILE_NAME
from numex_dsl.engine.process import with_rare_collections, with_room_for_calls
from numex_dsl.engine.run import ENGINES, call, run_to_value

LOOPS = ("Machine.run", "Sandbox._go")  # Where the machine and the native engine spend a run.


def find_python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = [*pyenv.glob(f"versions/{version}.*/bin/python"), shutil.which(f"python{version}")]
    for python in filter(None, found):
        if subprocess.run([python, "-c", ""], capture_output=True).returncode == 0:
            return python
    pytest.skip(f"Python {version} is not installed")


@pytest.mark.slow
@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_hard_cases_on_each_python(version, tmp_path):
    shutil.copy(typing_extensions.__file__, tmp_path)
    path = os.pathsep.join(map(str, [ROOT, ROOT / "tests", tmp_path]))
    done = subprocess.run(
        [find_python(version), "-W", "error", "-m", "engine.hard_cases"],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "passed\n", "")


@pytest.fixture
def own_settings():
    limit, threshold = sys.getrecursionlimit(), gc.get_threshold()
    sys.setrecursionlimit(1234)
    gc.set_threshold(321, 7, 9)
    yield
    found = sys.getrecursionlimit(), gc.get_threshold()
    sys.setrecursionlimit(limit)
    gc.set_threshold(*threshold)
    assert found == (1234, (321, 7, 9))


@pytest.mark.parametrize("engine", ENGINES)
def test_settings_are_put_back_after_an_error(engine, own_settings):
    assert outcome(eval_exp, parse("(1st (num 1))"), engine=engine) == "error type"


def test_the_limit_stays_up_until_the_last_thread_is_done(own_settings):
    entered, released = threading.Event(), threading.Event()

    def wait():
        entered.set()
        released.wait(60)
        return sys.getrecursionlimit()

    with ThreadPoolExecutor(1) as pool:
        seen = pool.submit(with_room_for_calls, 5000, wait)
        entered.wait(60)
        run_to_value(parse("(neg (num 1))"))
        released.set()
        assert seen.result() > 5000


def test_a_limit_set_during_an_evaluation_is_kept(own_settings):
    sys.setrecursionlimit(2000)
    with_room_for_calls(5000, lambda: sys.setrecursionlimit(1234))
    assert sys.getrecursionlimit() == 1234


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("limits", [Limits(), Limits(seconds=60)], ids=["free", "metered"])
def test_ctrl_c_stops_an_endless_loop(engine, limits, own_settings):
    program = parse(FOREVER)
    main, ended = threading.get_ident(), threading.Event()

    def interrupt_the_loop():
        while not ended.wait(0.01):
            running = [frame.f_code for frame, _ in walk_stack(sys._current_frames()[main])]
            if any(x.co_qualname in LOOPS or x.co_filename == FILE_NAME for x in running):
                signal.raise_signal(signal.SIGINT)
                return

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    keyboard = threading.Thread(target=interrupt_the_loop)
    try:
        with pytest.raises(KeyboardInterrupt):
            keyboard.start()
            run_to_value(program, engine, limits)
    finally:
        ended.set()
        keyboard.join()
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize(
    "run", [with_rare_collections, lambda work: guarded(work, Limits(), None)], ids=["gc", "depth"]
)
def test_ctrl_c_while_an_error_unwinds(run, own_settings):
    # No Python code runs between the signal and the error, so the signal is still waiting.
    work = partial(list, map(operator.call, [_thread.interrupt_main, partial(len, 0)]))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            run(work)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert run is with_rare_collections or caught.value.__context__ is None


@pytest.mark.parametrize("engine", ENGINES)
def test_each_of_eight_threads_has_its_own_steps(engine, own_settings):
    limits = Limits(steps=3000)
    count = run_to_value(sized(NESTED["a known function"], 0).e1, engine, limits)
    sizes = [2999, 3000] * 16
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda size: outcome(call, count, [size], engine, limits, None), sizes)
        assert list(found) == ["2999", "error limit"] * 16


def test_a_batch_runs_on_a_process_pool():
    programs = [
        sized(LIST, 20_000),
        parse('(with "y" (num 1) (lam null "x" (var "y")))'),
        parse("(plus (num 1)\n  (div (num 1) (num 0)))"),
    ]
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        futures = [pool.submit(eval_exp, p, limits=Limits(seconds=60)) for p in programs]
        assert [future.result() for future in futures[:2]] == [eval_exp(p) for p in programs[:2]]
        failure = futures[2].exception()
    assert isinstance(failure, ZeroDivisionError)
    assert (failure.kind, failure.span.line, str(failure.value)) == ("division", 2, "(num 0)")


def test_an_error_from_deep_down_is_small():
    program = sized(NESTED["a known function"].replace("(num 0)", "(munit)"), 50_000)
    with pytest.raises(NumexError) as caught:
        run_to_value(program)
    assert len(caught.traceback) < 20 and caught.value.__context__ is None
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_importing_the_engine_leaves_the_compiler_out():
    code = "import sys, numex_dsl.engine.run; print('numex_dsl.engine.bytecode' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"
