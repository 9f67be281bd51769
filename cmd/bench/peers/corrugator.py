"""A corrugator's shift. Node 0 is the machine as mounted, and node i the order in row i."""

import math
from dataclasses import dataclass

from book import Book, Row, code, whole_scale
from tour import Tour

STANDS = [f"Layer {n}" for n in range(1, 8)] + [f"Flute {n}" for n in range(1, 4)]


@dataclass
class Stand:
    cost: int
    # By node: the number of the paper or flute, or 0 for idle.
    needs: list[int]

    def changes(self, i: int, j: int) -> bool:
        """Whether running j right after i is a change for certain."""
        return j != 0 and 0 != self.needs[i] != self.needs[j] != 0

    def remembers(self) -> bool:
        """Whether a change can depend on orders before the last one."""
        return 0 in self.needs[1:]


def _needs(rows: list[Row], stand: str) -> list[int]:
    numbers = {"": 0}
    codes = [code(row.get(stand)) for row in rows]
    return [numbers.setdefault(c if c.strip("-–—0") else "", len(numbers)) for c in codes]


class Shift:
    def __init__(self, book: Book) -> None:
        orders = book.rows("Orders")
        rows = (book.rows("Mounted") or [{}])[:1] + orders
        paper, flute = book.setting("Paper change cost", 1), book.setting("Flute change cost", 250)
        self.scale = whole_scale([paper, flute])
        stands = [Stand(round(self.scale * (paper if "Layer" in s else flute)), _needs(rows, s)) for s in STANDS]
        self.stands = [stand for stand in stands if max(stand.needs) > 1 and any(stand.needs[1:])]
        self.pins = {i: int(row["Position"]) for i, row in enumerate(orders, 1) if row.get("Position")}
        priorities = [row.get("Priority") or math.inf for row in orders]
        classes = sorted(set(priorities))
        self.classes = [-1] + [classes.index(priority) for priority in priorities]

    def may_follow(self, i: int, j: int) -> bool:
        if j == 0:
            return self.classes[i] == max(self.classes)
        return i != j and 0 <= self.classes[j] - self.classes[i] <= 1

    def tour(self) -> Tour:
        """The costs that are pairwise, which are all unless a stand remembers."""
        nodes = range(len(self.classes))
        arcs = [(i, j) for i in nodes for j in nodes if self.may_follow(i, j)]
        costs = {arc: sum(stand.cost for stand in self.stands if stand.changes(*arc)) for arc in arcs}
        return Tour(len(nodes), costs, self.scale, lambda visits: {"order": [i - 1 for i in visits]})
