"""PyVRP, for pure tours: one vehicle, and no limit but the arcs."""

import numpy as np
import pyvrp
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks, IteratedLocalSearchParams

from book import Book, Declined
from corrugator import Shift
from paperboard import read_tour
from race import Race
from tour import Tour, arcs_of


def _read(book: Book) -> Tour:
    if book.model == "paperboard":
        return read_tour(book)
    shift = Shift(book)
    if shift.pins:
        raise Declined("Position")
    if any(stand.remembers() for stand in shift.stands):
        raise Declined("mixed walls, where an idle stand keeps its paper")
    return shift.tour()


def _data(tour: Tour) -> pyvrp.ProblemData:
    forbidden = tour.size * max(tour.costs.values()) + 1  # dearer than any tour
    distances = np.full((tour.size, tour.size), forbidden, dtype=np.int64)
    np.fill_diagonal(distances, 0)
    for arc, cost in tour.costs.items():
        distances[arc] = cost
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(tour.size)],
        clients=[pyvrp.Client(node) for node in range(1, tour.size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )


class _Listener(IteratedLocalSearchCallbacks):  # type: ignore[misc]
    def __init__(self, tour: Tour, race: Race) -> None:
        self.tour, self.race = tour, race

    def on_start(self, ils: pyvrp.IteratedLocalSearch) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: pyvrp.Solution) -> None:
        visits = [stop.idx + 1 for route in best.routes() for stop in route if stop.is_client()]
        if best.is_feasible() and all(arc in self.tour.costs for arc in arcs_of(visits)):
            self.race.offer(best.distance(), self.tour.plan(visits))


def solve(book: Book, race: Race) -> None:
    tour = _read(book)
    listener = _Listener(tour, race)
    params = pyvrp.SolveParams(ils=IteratedLocalSearchParams(callbacks=listener))
    data, visits = _data(tour), tour.nearest_neighbours()
    first = pyvrp.Solution(data, [[node - 1 for node in visits]]) if visits else None
    result = pyvrp.solve(
        data, lambda _: not race.left(), seed=race.seed, collect_stats=False, params=params, initial_solution=first
    )
    listener.on_best(result.best)
    race.end()
