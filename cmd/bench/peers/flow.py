"""The arc-flow graph of a cutting list, in which each path is a pattern.

A node is the room that is left. Items come widest first, and room that the remaining items
can't fill is given up at once, which merges most nodes.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from book import Declined
from cutting import CuttingList, Pattern
from race import Race

LOSS = -1
MOST_ARCS = 1_000_000
MOST_STEPS = 5_000_000


def _copies(cuts: CuttingList, i: int) -> int:
    return min(cuts.demand[i], cuts.capacity // cuts.widths[i])


def _fillable(cuts: CuttingList) -> list[int]:
    """For each item, a bit for each width that it and the narrower ones add up to."""
    sums, mask = [1], (2 << cuts.capacity) - 1
    for i in reversed(range(len(cuts.widths))):
        bits = sums[-1]
        for _ in range(_copies(cuts, i)):
            bits |= (bits << cuts.widths[i]) & mask
        sums.append(bits)
    return sums[::-1]


def _usable(bits: int, room: int) -> int:
    return (bits & ((2 << room) - 1)).bit_length() - 1


def _item_arcs(cuts: CuttingList) -> list[tuple[int, int, int]]:
    arcs: list[tuple[int, int, int]] = []
    rooms = {cuts.capacity}
    for i, (width, bits) in enumerate(zip(cuts.widths, _fillable(cuts), strict=False)):
        rooms = fresh = {_usable(bits, room) for room in rooms}
        for _ in range(_copies(cuts, i)):
            heads = {room: _usable(bits, room - width) for room in fresh if room >= width}
            arcs += [(tail, head, i) for tail, head in heads.items()]
            fresh = set(heads.values()) - rooms
            rooms = rooms | fresh
        if len(arcs) > MOST_ARCS:
            raise Declined(f"a graph of more than {MOST_ARCS:,} arcs")
    return sorted(arcs)


class Graph:
    def __init__(self, cuts: CuttingList) -> None:
        if cuts.capacity > MOST_STEPS:
            raise Declined("widths as fine as these")
        self.cuts, self.arcs = cuts, _item_arcs(cuts)
        self.nodes = sorted({0} | {node for arc in self.arcs for node in arc[:2]})
        self.source = self.nodes[-1]
        self.by_item: dict[int, list[int]] = defaultdict(list)
        self.arcs += [(tail, head, LOSS) for head, tail in pairwise(self.nodes)]
        for a, (_, _, item) in enumerate(self.arcs):
            self.by_item[item].append(a)

    def flows(self, sets: Counter[Pattern]) -> list[int]:
        """The flows of a plan, to start a solver from."""
        flows = [0] * len(self.arcs)
        for pattern, n in sets.items():
            room = self.source
            for item in pattern:
                a = self.by_item[item][self._up_to(item, room) - 1]
                for step in [*self._losses(room, self.arcs[a][0]), a]:
                    flows[step] += n
                room = self.arcs[a][1]
            for step in self._losses(room, 0):
                flows[step] += n
        return flows

    def _up_to(self, item: int, room: int) -> int:
        return bisect_right(self.by_item[item], room, key=lambda a: self.arcs[a][0])

    def _losses(self, tail: int, head: int) -> list[int]:
        return self.by_item[LOSS][self._up_to(LOSS, head) : self._up_to(LOSS, tail)]

    def sets(self, flows: Sequence[float]) -> Counter[Pattern]:
        """Splits flows into paths."""
        left = {a: round(flow) for a, flow in enumerate(flows) if flow > 0.5}
        leaving: dict[int, list[int]] = defaultdict(list)
        for a in left:
            leaving[self.arcs[a][0]].append(a)
        sets: Counter[Pattern] = Counter()
        while leaving[self.source]:
            path = [leaving[self.source][-1]]
            while head := self.arcs[path[-1]][1]:
                path.append(leaving[head][-1])
            n = min(left[a] for a in path)
            sets[tuple(sorted(self.arcs[a][2] for a in path if self.arcs[a][2] != LOSS))] += n
            for a in path:
                left[a] -= n
                if not left[a]:
                    leaving[self.arcs[a][0]].pop()
        return sets


def offer_sets(race: Race, cuts: CuttingList, sets: Counter[Pattern]) -> None:
    sets = cuts.without_surplus(sets)
    race.offer(sets.total(), cuts.plan(sets))
