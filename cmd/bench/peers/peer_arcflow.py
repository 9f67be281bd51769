"""Arc flow on HiGHS, for plain cutting lists."""

import math

import highspy

from book import Book, Declined
from cutting import CuttingList
from flow import LOSS, Graph, offer_sets
from race import TOLERANCE, Race


def _model(graph: Graph) -> highspy.HighsLp:
    """A row for each item's demand, then one for each inner node's balance."""
    demand, inner = graph.cuts.demand, graph.nodes[1:-1]
    row_of = {node: row for row, node in enumerate(inner, len(demand))}
    starts, rows, values = [0], [], []
    for tail, head, item in graph.arcs:
        for row, value in ((None if item == LOSS else item, 1), (row_of.get(head), 1), (row_of.get(tail), -1)):
            if row is not None:
                rows.append(row)
                values.append(value)
        starts.append(len(rows))
    lp, n = highspy.HighsLp(), len(graph.arcs)
    lp.num_col_, lp.num_row_ = n, len(demand) + len(inner)
    lp.col_cost_ = [float(tail == graph.source) for tail, _, _ in graph.arcs]
    lp.col_lower_ = [0] * n
    lp.col_upper_ = [math.inf if item == LOSS else demand[item] for _, _, item in graph.arcs]
    lp.row_lower_, lp.row_upper_ = demand + [0] * len(inner), [math.inf] * len(demand) + [0] * len(inner)
    lp.integrality_ = [highspy.HighsVarType.kInteger] * n
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, rows, values
    return lp


def _solver(race: Race, graph: Graph, flows: list[int]) -> highspy.Highs:
    highs, start = highspy.Highs(), highspy.HighsSolution()
    options = {"output_flag": False, "threads": race.cores, "random_seed": race.seed, "mip_rel_gap": TOLERANCE}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(graph))
    start.col_value = flows
    highs.setSolution(start)
    highs.setOptionValue("time_limit", race.left())
    return highs


def solve(book: Book, race: Race) -> None:
    cuts = CuttingList(book)
    if not cuts.is_plain():
        raise Declined("knives, Max trim or a Pattern cost")
    first = cuts.first_fit_decreasing()
    offer_sets(race, cuts, first)
    graph = Graph(cuts)
    highs = _solver(race, graph, graph.flows(first))
    highs.cbMipImprovingSolution.subscribe(lambda e: offer_sets(race, cuts, graph.sets(e.data_out.mip_solution)))
    highs.run()
    if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        offer_sets(race, cuts, graph.sets(highs.getSolution().col_value))
    bound = highs.getInfo().mip_dual_bound
    race.end(math.ceil(bound - 1e-6) if math.isfinite(bound) else bound)
