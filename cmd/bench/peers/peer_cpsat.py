"""OR-Tools CP-SAT, on all cores."""

import cpsat_cutting
import cpsat_tours
from book import Book
from race import Race


def solve(book: Book, race: Race) -> None:
    models = {"corrugator": cpsat_tours.corrugator, "paperboard": cpsat_tours.paperboard, "trim": cpsat_cutting.trim}
    models[book.model](book, race)
