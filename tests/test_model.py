"""Models and options: what they accept, and how they refuse the rest."""

import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import inroad
from inroad import InputError, Model

GOOD = {"c": [1, 2], "A": [[1, 1], [1, -1], [0, 1]], "row_lower": [1, 0, 0], "row_upper": np.inf}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"c": [1, np.nan]}, "c[1]"),
        ({"c": [np.inf, 1]}, "c[0]"),
        ({"c": [1, 2, 3]}, "3"),
        ({"c": ["one", "two"]}, "c "),
        ({"A": [[1, 1], [1, np.nan], [0, 1]]}, "A[1, 1]"),
        ({"A": [[1, 1j], [1, 1], [0, 1]]}, "A "),
        ({"row_lower": [1, 0]}, "row_lower"),
        ({"row_upper": [1, np.nan, 1]}, "row_upper[1]"),
        ({"lower": [0, np.inf]}, "lower[1]"),
        ({"offset": np.nan}, "offset"),
        ({"maximize": "yes"}, "maximize"),
        ({"column_names": ["x", "x"]}, "'x'"),
        ({"row_names": ["r"]}, "row_names"),
    ],
)
def test_bad_input_is_named_with_its_place(change, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Model(**GOOD | change)


@pytest.mark.parametrize(
    "option",
    [
        {"tolerance": 0}, {"tolerance": np.nan}, {"time_limit": -1}, {"max_iterations": 1.5}, {"threads": 0},
        {"method": "simplex"}, {"presolve": "off"}, {"callback": 3}, {"factorization": "lu"}, {"tolerence": 1e-6},
    ],
)  # fmt: skip
def test_a_bad_option_is_named(option):
    with pytest.raises((InputError, TypeError), match=next(iter(option))):
        inroad.solve(Model(**GOOD), **option)


def test_a_model_keeps_its_own_copy_and_cannot_be_changed():
    c = np.array([1.0, 2.0])
    model = Model(**GOOD | {"c": c})
    c[0] = 5
    assert_array_equal(model.c, [1, 2])
    with pytest.raises(ValueError, match="read-only"):
        model.c[0] = 5
    with pytest.raises(AttributeError, match="replace"):
        model.c = c
    assert_array_equal(model.replace(c=c).c, [5, 2])


def test_limits_from_1e20_are_infinite():
    model = Model(**GOOD, lower=[-1e20, -9e19], upper=1e30)
    assert_array_equal(model.lower, [-np.inf, -9e19])
    assert_array_equal(model.upper, [np.inf, np.inf])


def test_none_is_no_limit():
    model = Model(**GOOD, lower=[None, 1], upper=(2, None))
    assert_array_equal([model.lower, model.upper], [[-np.inf, 1], [2, np.inf]])


def test_duals_are_the_change_of_the_objective_in_either_sense():
    for sign, maximize in ((1, False), (-1, True)):
        result = inroad.solve(Model([sign * 2, sign * 3], [[1, 1]], 4, np.inf, 0, [1, np.inf], sign * 10, maximize))
        assert result.objective == pytest.approx(sign * 21)
        assert result.row_duals == pytest.approx([sign * 3])
        assert result.reduced_costs == pytest.approx([-sign, 0], abs=1e-7)
