"""Runs one peer: run.py MODULE PROBLEM.json SECONDS SEED CORES."""

import importlib
import sys
from pathlib import Path

from book import Book, Declined
from race import Race


def main() -> None:
    module, path, seconds, seed, cores = sys.argv[1:]
    # Only this peer is imported: OR-Tools and highspy each carry a HiGHS, and the two clash.
    peer = importlib.import_module(module)
    book = Book(Path(path))
    race = Race(float(seconds), int(seed), int(cores))
    try:
        peer.solve(book, race)
    except Declined as reason:
        race.decline(str(reason))
    sys.stdin.read()  # stay, so that the peak memory can be read


if __name__ == "__main__":
    main()
