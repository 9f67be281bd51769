"""A cutting list: one machine, one grade and one period."""

import math
from collections import Counter
from collections.abc import Iterator

from book import Book, Declined, Sheet, code
from race import Plan

# The items of a set, as indexes into widths.
Pattern = tuple[int, ...]

MILLIMETRES = {"": 1, "mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


def _exact(sheet: Sheet, column: str) -> list[int]:
    """A column of lengths in millionths of a millimetre, as Millplan counts them."""
    return [round((row.get(column) or 0) * MILLIMETRES[sheet.unit(column)] * 1e6) for row in sheet.rows()]


def _decline_the_rest(book: Book) -> None:
    book.decline_sheets("Grades", "Costs", "Capacity", "Stock")
    book.decline_columns("Orders", "Weight")
    book.decline_columns("Machines", "Available")
    if len(book.rows("Machines")) > 1:
        raise Declined("several machines")
    for column in ("Grade", "Period"):
        if len({code(row.get(column)) for row in book.rows("Orders")}) > 1:
            raise Declined(f"more than one {column}")


class CuttingList:
    """Each width includes a kerf, and so does the capacity. They are in the largest unit that keeps them whole."""

    def __init__(self, book: Book) -> None:
        _decline_the_rest(book)
        orders, machines = book.sheet("Orders"), book.sheet("Machines")
        rolls: Counter[int] = Counter()
        for width, row in zip(_exact(orders, "Width"), orders.rows(), strict=True):
            rolls[width] += int(row["Rolls"])
        self._exact = sorted(+rolls, reverse=True)
        self._per_unit = MILLIMETRES[orders.unit("Width")] * 1e6
        self._deckle, edge, kerf = (_exact(machines, column)[0] for column in ("Width", "Edge trim", "Kerf"))
        step = math.gcd(*(width + kerf for width in self._exact))
        self.widths = [(width + kerf) // step for width in self._exact]
        self.capacity = (self._deckle - edge + kerf) // step
        self.demand = [rolls[width] for width in self._exact]
        self.most = [math.floor(n * (1 + book.setting("Overrun", 0) / 100) + 1e-9) for n in self.demand]
        self.pattern_cost = book.setting("Pattern cost", 0)
        machine = machines.rows()[0]
        self._knives = int(machine.get("Max rolls per set") or self.capacity)
        self._max_trim = math.inf if machine.get("Max trim") is None else _exact(machines, "Max trim")[0]

    def is_plain(self) -> bool:
        """Whether only the widths limit a pattern, and only the sets cost."""
        knives_suffice = self._knives >= self.capacity // self.widths[-1]
        return knives_suffice and self._max_trim == math.inf and self.pattern_cost == 0

    def patterns(self, head: Pattern = ()) -> Iterator[Pattern]:
        """Every pattern that the rules allow."""
        if head and self._deckle - sum(self._exact[i] for i in head) <= self._max_trim:
            yield head
        room = self.capacity - sum(self.widths[i] for i in head)
        for i in range(head[-1] if head else 0, len(self.widths)):
            if len(head) < self._knives and self.widths[i] <= room and head.count(i) < self.most[i]:
                yield from self.patterns((*head, i))

    def first_fit_decreasing(self) -> Counter[Pattern]:
        sets: Counter[Pattern] = Counter()
        left = list(self.demand)
        while any(left):
            room, taken = self.capacity, Counter[int]()
            for i, width in enumerate(self.widths):
                if n := min(left[i], room // width, self._knives - taken.total()):
                    taken[i], room = n, room - n * width
            times = min(left[i] // n for i, n in taken.items())
            left = [n - times * taken[i] for i, n in enumerate(left)]
            sets[tuple(taken.elements())] += times
        return sets

    def without_surplus(self, sets: Counter[Pattern]) -> Counter[Pattern]:
        """Leaves uncut the rolls that a covering model makes beyond the orders."""
        sets = Counter(sets)
        for i, wanted in enumerate(self.demand):
            surplus = sum(n * pattern.count(i) for pattern, n in sets.items()) - wanted
            while surplus > 0:
                pattern = next(p for p, n in sets.items() if n and i in p)
                moved, at = min(sets[pattern], surplus), pattern.index(i)
                sets[pattern] -= moved
                sets[pattern[:at] + pattern[at + 1 :]] += moved
                surplus -= moved
        return Counter({pattern: n for pattern, n in sets.items() if pattern and n})

    def plan(self, sets: Counter[Pattern]) -> Plan:
        columns = ["Sets"] + [f"Roll {n + 1}" for n in range(max(map(len, sets)))]
        rows = [[n, *(self._exact[i] / self._per_unit for i in pattern)] for pattern, n in sets.items()]
        return {"columns": columns, "rows": rows}
