"""Times a generated `solution.py` on the peer's problem. Usage: timing.py MODES"""

import importlib
import sys
import timeit

import numpy as np

if __name__ == "__main__":
    modes = [(n, 0.1 / n**2.5, 0.7 * n) for n in range(1, int(sys.argv[1]) + 1)]
    solution, x = importlib.import_module("solution").Solution(modes), np.linspace(-20, 20, 1_000_000)
    seconds = min(timeit.repeat(lambda: solution.value(x).sum(), number=1, repeat=5))
    print(f"{seconds / x.size * 1e9:.1f} ns/point, sum {solution.value(x).sum():.12e}")
