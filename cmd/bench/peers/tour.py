"""Sequencing as a closed tour from node 0."""

from collections.abc import Callable
from dataclasses import dataclass

from race import Plan

Arc = tuple[int, int]


@dataclass
class Tour:
    size: int
    # An arc that is missing is forbidden. Costs are whole: the objective times scale.
    costs: dict[Arc, int]
    scale: int
    # Makes a plan of the nodes that follow node 0.
    plan: Callable[[list[int]], Plan]

    def nearest_neighbours(self) -> list[int] | None:
        """A first tour, unless forbidden arcs lead it into a dead end."""
        visits, left = [0], set(range(1, self.size))
        while left:
            steps = [(self.costs[visits[-1], j], j) for j in left if (visits[-1], j) in self.costs]
            if not steps:
                return None
            visits.append(min(steps)[1])
            left.remove(visits[-1])
        return visits[1:] if (visits[-1], 0) in self.costs else None


def arcs_of(visits: list[int]) -> list[Arc]:
    return list(zip([0, *visits], [*visits, 0], strict=True))
