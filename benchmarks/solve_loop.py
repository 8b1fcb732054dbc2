"""Solves the pickled questions on its standard input, with whichever mlclique is installed.

It runs as a script, under this release's Python or an earlier one's, so it uses public names alone.
"""

import pickle
import re
import sys
from pathlib import Path

import mlclique


def main() -> None:
    mlclique.solve([("a", "b", "x")], 1)  # The first solve of a process builds its schemas.
    while True:
        try:
            arrays, link_prices, options = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        nodes, labels, sources, targets, label_ids = arrays
        graph = mlclique.Graph(nodes, labels, sources, targets, label_ids, link_prices=link_prices)
        result = mlclique.solve(graph, threads=1, **options)
        answer = (result.size, result.cost, result.link_total) if result.optimal else None
        # The peak that `getrusage` gives would start from the parent's.
        peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
        pickle.dump((answer, result.timing.prepare + result.timing.solve, peak), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
