import dask.config
import numpy as np
import pytest

import xchoke


def test_the_memory_needed_grows_with_the_cases(world):
    """One array of 72 industries takes 576 bytes a case, so 2,000 cases cannot fit in a megabyte."""
    with dask.config.set({"xchoke.memory-limit": "1MB"}):
        assert world.choke.solve("suez").converged
        with pytest.raises(xchoke.TooLargeError, match="2,000 cases"):
            world.choke.solve("suez", rho=np.linspace(-4, -1, 2000))
