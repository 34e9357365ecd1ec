"""The quick validations give their recorded scores. `oroshi validate NAME --record` records a change that is meant."""

import pytest
from oroshi.validation import scores, suite

QUICK = "flat", "coarse", "openfoam", "ridge", "forest", "layer", "long_term", "production", "shear", "turbulence"


@pytest.mark.slow
@pytest.mark.parametrize("name", QUICK)
def test_the_scores_are_as_recorded(name, data, tmp_path):
    assert scores.recorded(name)
    ((_, found),) = suite.validate([name], data, tmp_path, None, print)
    assert scores.departures(name, found) == []
