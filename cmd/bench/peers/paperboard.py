"""A paperboard month in which each product is one lot, and time does not matter."""

from book import Book, Declined, code, whole_scale
from race import Plan
from tour import Tour

Change = tuple[str, str]


def _setups(book: Book) -> dict[Change, float]:
    sheet = book.sheet("Setups")
    if "\\" in sheet.columns[0]:
        cells = [(row[0], to, cell) for row in sheet.cells for to, cell in zip(sheet.columns[1:], row[1:], strict=True)]
    else:
        cells = [(row["From"], row["To"], row["Setup"]) for row in sheet.rows()]
    return {(code(a), code(b)): cell for a, b, cell in cells if isinstance(cell, int | float)}


def _allowed_setups(book: Book) -> dict[Change, float]:
    family = {code(row["Product"]): code(row.get("Family")) for row in book.rows("Products")}
    banned = {(code(r["For"]), code(r["Value"])) for r in book.rows("Rules") if r["Rule"] == "Forbid change"}
    return {
        (a, b): time
        for (a, b), time in _setups(book).items()
        if not any((x, y) in banned for x in (a, family.get(a)) for y in (b, family.get(b)))
    }


def _demand(book: Book) -> dict[str, float]:
    demand: dict[str, float] = {}
    for row in book.rows("Orders"):
        if row["Quantity"]:
            demand[code(row["Product"])] = demand.get(code(row["Product"]), 0) + row["Quantity"]
    return demand


def _decline_the_rest(book: Book) -> None:
    book.decline_sheets("Stock")
    book.decline_columns("Orders", "Due")
    book.decline_columns("Products", "Min lot", "Max lot")
    for rule in book.rows("Rules"):
        if rule["Rule"] not in ("Forbid change", "Running now", "Repeats"):
            raise Declined(f"the rule {rule['Rule']}")


def read_tour(book: Book) -> Tour:
    _decline_the_rest(book)
    demand, setups, rules = _demand(book), _allowed_setups(book), book.rows("Rules")
    wheel = len(demand) > 1 and any(r["Rule"] == "Repeats" and r["Value"] == "yes" for r in rules)
    now = next((code(r["For"]) for r in rules if r["Rule"] == "Running now"), "")
    # A wheel may start anywhere, so its first product is node 0. A path gets a node of its own.
    names = list(demand) if wheel else [now, *demand]

    def time(i: int, j: int) -> float | None:
        free = not wheel and (j == 0 or (i == 0 and now in ("", names[j])))
        return 0 if free else setups.get((names[i], names[j]))

    def plan(visits: list[int]) -> Plan:
        lots = [names[i] for i in ([0, *visits] if wheel else visits)]
        columns = ["Product", f"Quantity ({book.sheet('Orders').unit('Quantity')})"]
        return {"columns": columns, "rows": [[name, demand[name]] for name in lots]}

    nodes = range(len(names))
    times = {(i, j): t for i in nodes for j in nodes if i != j and (t := time(i, j)) is not None}
    scale = whole_scale(times.values())
    return Tour(len(names), {arc: round(t * scale) for arc, t in times.items()}, scale, plan)
