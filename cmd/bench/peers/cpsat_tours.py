"""Sequencing with CP-SAT's circuit constraint."""

from ortools.sat.python import cp_model

from book import Book
from corrugator import Shift, Stand
from cpsat_search import search
from paperboard import read_tour
from race import Race
from tour import Tour, arcs_of


class Circuit:
    def __init__(self, tour: Tour) -> None:
        self.tour, self.model = tour, cp_model.CpModel()
        self.used = {arc: self.model.new_bool_var("") for arc in tour.costs}
        self.model.add_circuit([(i, j, used) for (i, j), used in self.used.items()])
        self.cost = cp_model.LinearExpr.weighted_sum(list(self.used.values()), list(tour.costs.values()))

    def hint(self, race: Race) -> None:
        if visits := self.tour.nearest_neighbours():
            race.start_from(self.tour.plan(visits))
            chosen = set(arcs_of(visits))
            for arc, used in self.used.items():
                self.model.add_hint(used, arc in chosen)

    def pin(self, pins: dict[int, int]) -> None:
        place = [0] + [self.model.new_int_var(1, self.tour.size - 1, "") for _ in range(1, self.tour.size)]
        self.model.add_all_different(place[1:])
        for node, position in pins.items():
            self.model.add(place[node] == position)
        for (i, j), used in self.used.items():
            self.model.add(place[i] + 1 == (place[j] if j else self.tour.size)).only_enforce_if(used)

    def remember(self, stand: Stand) -> None:
        """Carries a stand's paper through the orders that leave it idle, and charges the change after them."""
        model, needs = self.model, stand.needs
        held = [model.new_int_var(0, max(needs), "") if i and not need else need for i, need in enumerate(needs)]
        late = {j: model.new_bool_var("") for j, need in enumerate(needs) if j and need}
        differs = {
            (i, n): self._differs(held[i], n) for i in range(1, len(needs)) if not needs[i] for n in {*needs} if n
        }
        for (i, j), used in self.used.items():
            if j and not needs[j]:
                model.add(held[j] == held[i]).only_enforce_if(used)
            elif j and (i, needs[j]) in differs:
                model.add(late[j] == differs[i, needs[j]]).only_enforce_if(used)
        for j, change in late.items():
            model.add(change <= sum(self.used.get((i, j), 0) for i in range(1, len(needs)) if not needs[i]))
        self._load_each(stand, late)
        self.cost += stand.cost * sum(late.values())

    def _differs(self, held: cp_model.IntVar, need: int) -> cp_model.IntVar:
        differs, free = self.model.new_bool_var(""), cp_model.Domain.from_values([0, need])
        self.model.add_linear_expression_in_domain(held, free).only_enforce_if(~differs)
        self.model.add_linear_expression_in_domain(held, free.complement()).only_enforce_if(differs)
        return differs

    def _load_each(self, stand: Stand, late: dict[int, cp_model.IntVar]) -> None:
        """Redundant, for the LP: each paper but the first comes on by a change."""
        first = {need: self.model.new_bool_var("") for need in set(stand.needs) - {0}}
        self.model.add_exactly_one(first.values())
        if stand.needs[0]:
            self.model.add(first[stand.needs[0]] == 1)
        for need, free in first.items():
            direct = [used for (i, j), used in self.used.items() if stand.needs[j] == need and stand.changes(i, j)]
            self.model.add_bool_or([free, *direct, *(change for j, change in late.items() if stand.needs[j] == need)])

    def solve(self, race: Race) -> None:
        def found(solution: cp_model.CpSolverSolutionCallback) -> None:
            after = {i: j for (i, j), used in self.used.items() if solution.boolean_value(used)}
            visits = [after[0]]
            while after[visits[-1]]:
                visits.append(after[visits[-1]])
            race.offer(solution.objective_value, self.tour.plan(visits))

        self.model.minimize(self.cost)
        search(self.model, self.tour.scale, race, found)


def corrugator(book: Book, race: Race) -> None:
    shift = Shift(book)
    circuit = Circuit(shift.tour())
    for stand in shift.stands:
        if stand.remembers():
            circuit.remember(stand)
    if shift.pins:
        circuit.pin(shift.pins)
    else:
        circuit.hint(race)
    circuit.solve(race)


def paperboard(book: Book, race: Race) -> None:
    circuit = Circuit(read_tour(book))
    circuit.hint(race)
    circuit.solve(race)
