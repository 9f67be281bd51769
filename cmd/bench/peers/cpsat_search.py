"""How CP-SAT searches, for all its models."""

import math
from collections.abc import Callable

from ortools.sat.python import cp_model

from race import TOLERANCE, Race

Listener = Callable[[cp_model.CpSolverSolutionCallback], None]

# From this many workers on, CP-SAT's own portfolio has one with the full LP.
FULL_PORTFOLIO = 8


class _Callback(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, listener: Listener) -> None:
        super().__init__()
        self.listener = listener

    def on_solution_callback(self) -> None:
        self.listener(self)


def search(model: cp_model.CpModel, scale: int, race: Race, listener: Listener) -> None:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = race.cores
    solver.parameters.random_seed = race.seed
    solver.parameters.relative_gap_limit = TOLERANCE
    solver.parameters.max_time_in_seconds = race.left()
    if race.cores < FULL_PORTFOLIO:  # these models live on their LP, and on its subtour cuts
        solver.parameters.linearization_level = 2
        solver.parameters.extra_subsolvers.append("max_lp")
    status = solver.solve(model, _Callback(listener))
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    race.end(solver.best_objective_bound / scale if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else -math.inf)
