"""Cutting lists with CP-SAT: arc flow when they are plain, or else a choice among all patterns."""

from collections import Counter, defaultdict
from itertools import islice

from ortools.sat.python import cp_model

from book import Book, Declined, whole_scale
from cpsat_search import search
from cutting import CuttingList, Pattern
from flow import LOSS, Graph, offer_sets
from race import Race

MOST_PATTERNS = 100_000


def trim(book: Book, race: Race) -> None:
    cuts = CuttingList(book)
    (_by_flow if cuts.is_plain() else _by_patterns)(cuts, race)


def _by_flow(cuts: CuttingList, race: Race) -> None:
    first = cuts.first_fit_decreasing()
    offer_sets(race, cuts, first)
    graph, model = Graph(cuts), cp_model.CpModel()
    flows = [model.new_int_var(0, first.total() if i == LOSS else cuts.demand[i], "") for _, _, i in graph.arcs]
    leaving, entering = defaultdict(list), defaultdict(list)
    for (tail, head, _), flow, hint in zip(graph.arcs, flows, graph.flows(first), strict=True):
        leaving[tail].append(flow)
        entering[head].append(flow)
        model.add_hint(flow, hint)
    for node in graph.nodes[1:-1]:
        model.add(sum(entering[node]) == sum(leaving[node]))
    for item, wanted in enumerate(cuts.demand):
        model.add(sum(flows[a] for a in graph.by_item[item]) >= wanted)
    model.minimize(sum(leaving[graph.source]))
    search(model, 1, race, lambda found: offer_sets(race, cuts, graph.sets([found.value(flow) for flow in flows])))


def _sets(cuts: CuttingList, model: cp_model.CpModel) -> dict[Pattern, tuple[cp_model.IntVar, cp_model.IntVar]]:
    """For each pattern: how many sets are cut, and whether any is."""
    patterns = list(islice(cuts.patterns(), MOST_PATTERNS + 1))
    if len(patterns) > MOST_PATTERNS:
        raise Declined(f"more than {MOST_PATTERNS:,} patterns")
    sets = {}
    for pattern in patterns:
        most = min(cuts.most[i] // pattern.count(i) for i in pattern)
        n, used = sets[pattern] = model.new_int_var(0, most, ""), model.new_bool_var("")
        model.add(n <= most * used)
        model.add(n >= used)
    return sets


def _by_patterns(cuts: CuttingList, race: Race) -> None:
    model, scale = cp_model.CpModel(), whole_scale([cuts.pattern_cost])
    sets = _sets(cuts, model)
    for i, (least, most) in enumerate(zip(cuts.demand, cuts.most, strict=True)):
        model.add_linear_constraint(sum(p.count(i) * n for p, (n, _) in sets.items() if i in p), least, most)
        model.add_bool_or([used for p, (_, used) in sets.items() if i in p])  # redundant, for the LP
    model.minimize(sum(scale * n + round(scale * cuts.pattern_cost) * used for n, used in sets.values()))

    first = cuts.first_fit_decreasing()
    if first.keys() <= sets.keys():  # or else it leaves too much trim
        race.start_from(cuts.plan(first))
        for pattern, (n, used) in sets.items():
            model.add_hint(n, first[pattern])
            model.add_hint(used, pattern in first)

    def found(solution: cp_model.CpSolverSolutionCallback) -> None:
        race.offer(solution.objective_value, cuts.plan(+Counter({p: solution.value(n) for p, (n, _) in sets.items()})))

    search(model, scale, race, found)
