"""The clock of a run, and the events that it prints, as in event.go."""

import json
import math
import time

Plan = dict[str, object]

# Millplan's own: a plan within this relative gap counts as proven.
TOLERANCE = 1e-4


class Race:
    def __init__(self, seconds: float, seed: int, cores: int) -> None:
        self.seconds, self.seed, self.cores = seconds, seed % 2**31, cores
        self.best = math.inf
        self.began = time.perf_counter()
        self._print(kind="start")

    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def left(self) -> float:
        return max(self.seconds - self.elapsed(), 0.0)

    def offer(self, cost: float, plan: Plan) -> None:
        """Prints a plan if it improves. The cost stays here: Millplan works out its own."""
        if cost < self.best:
            self.best = cost
            self._print(kind="plan", plan=plan)

    def start_from(self, plan: Plan) -> None:
        """Prints the greedy plan that a solver is given, which counts as its first."""
        self._print(kind="plan", plan=plan)

    def end(self, bound: float = -math.inf) -> None:
        self._print(kind="end", bound=bound if math.isfinite(bound) else None)

    def decline(self, what: str) -> None:
        self._print(kind="end", status="refused", note=f"It does not model {what}.")

    def _print(self, **event: object) -> None:
        print(json.dumps({"seconds": self.elapsed(), **event}), flush=True)
