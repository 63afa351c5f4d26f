import math

import numpy as np
import pytest

from supercab_py.engine.chain import Chain
from supercab_py.engine.steady import steady_state
from supercab_py.engine.transient import probability_in
from tests.engine.chains import starting_in


@pytest.mark.parametrize("name", ["cluster_2", "cluster_16", "embedded_2", "tandem_31"])
def test_published_checks(public_case, name):
    case = public_case(f"chain-{name}")
    states, initial = np.arange(case["states"]), starting_in(case["init"], case["states"])
    whole = Chain.from_transitions(*np.array(case["transitions"]).T, initial)
    assert case["checks"]
    for check in case["checks"]:
        chain = whole.absorbed_in(np.isin(states, check["absorbing"]))
        wanted, t = np.isin(states, check["etats"]), check["t"]
        if t is None:
            result = steady_state(chain)[wanted].sum()
        else:
            result = probability_in(chain, wanted, [math.inf if t == "LIMITE" else t])[0]
        assert result == pytest.approx(check["expect"], rel=check["rel_tol"], abs=0), check["name"]
