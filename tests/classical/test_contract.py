"""What holds for every hand method: its example runs, it takes arrays, and it refuses what is not a number."""

import doctest
import inspect
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from consol_core import InputError
from consol_core import classical as c


def run_example(name, function):
    examples = doctest.DocTestParser().get_doctest(getattr(c, name).__doc__, {**vars(c), name: function}, name, "", 0)
    return doctest.DocTestRunner().run(examples)


def example_arguments(name):
    """The arguments of a function's own example."""
    function, calls = getattr(c, name), []

    def record(*args, **kwargs):
        calls.append(inspect.signature(function).bind(*args, **kwargs).arguments)
        return function(*args, **kwargs)

    run_example(name, record)
    return calls[0]


@pytest.mark.parametrize("name", c.__all__)
def test_example_runs_and_the_manual_lists_it(name):
    result = run_example(name, getattr(c, name))
    assert result.attempted and not result.failed
    page = Path(__file__).parents[2] / "docs" / "reference" / "hand-methods.md"
    assert f"`{name}`" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", c.__all__)
def test_every_argument_is_checked_and_every_number_may_be_an_array(name):
    function, arguments = getattr(c, name), example_arguments(name)
    for key, value in arguments.items():
        for bad in (np.nan, np.inf, "soft"):
            with pytest.raises(InputError, match=key):
                function(**{**arguments, key: bad})
        if all(np.isscalar(each) for each in arguments.values()) and not isinstance(value, str):
            twice = np.array(function(**{**arguments, key: [value, value]}))
            assert twice.shape[-1] == 2
            assert twice[..., 1] == pytest.approx(function(**arguments))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: c.terzaghi_time_factor(90), "0.9 for 90 %"),
        (lambda: c.terzaghi_degree([1, -2]), "at least 0, not -2"),
        (lambda: c.drain_factor(5, 6), "smear zone fills the cell"),
        (lambda: c.drain_factor(15, 3, 2, 2), "transition_ratio"),
        (lambda: c.settlement_from_cc(1, 1, 0.3, 50, 100, preconsolidation=80), "cr is needed"),
        (lambda: c.settlement_from_cc(1, 1, 0.3, 50, 100, 0.03, 40), "at least initial_stress"),
        (lambda: c.drain_spacing(0.5, 1000, 5, 0.07, "square", cv=5, drainage_length=1), "No drains are needed"),
        (lambda: c.drain_spacing(0.99, 0.1, 0.5, 0.07, "square", smear_ratio=3, kh_ks=5), "No spacing"),
        (lambda: c.footing_width(500, 120, 2, 4, 0.92, 0.36, 37.2), "Give it in m"),
        (lambda: c.vacuum_fill_height(120, 20), "101.325"),
        (lambda: c.cc_park_koumoto(8), "below 6.67"),
        (lambda: c.cc_terzaghi_peck(0.5), "above 10"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_importing_is_light():
    code = "import sys, consol_core.classical; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
