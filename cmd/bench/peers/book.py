"""A problem in Millplan's JSON, whose headers keep the planner's units."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, Any]


class Declined(Exception):
    """Names a part of the problem that the peer does not model."""


def split_header(header: str) -> tuple[str, str]:
    name, _, unit = header.partition(" (")
    return name, unit.removesuffix(")")


def code(cell: object) -> str:
    """A name, whether its cell holds a text or a number."""
    return "" if cell is None else str(cell)


def whole_scale(numbers: Iterable[float]) -> int:
    """The least power of ten that makes the numbers whole, up to a million."""
    distinct = set(numbers)
    return next((10**k for k in range(6) if all(abs(n * 10**k - round(n * 10**k)) < 1e-7 for n in distinct)), 10**6)


@dataclass
class Sheet:
    columns: list[str]
    cells: list[list[Any]]

    def rows(self) -> list[Row]:
        names = [split_header(column)[0] for column in self.columns]
        # Reversed, so that a planner's own column never hides one of the template's.
        return [dict(reversed(list(zip(names, row, strict=False)))) for row in self.cells]

    def unit(self, name: str) -> str:
        return next((unit for found, unit in map(split_header, self.columns) if found == name), "")


class Book:
    def __init__(self, path: Path) -> None:
        data = json.loads(path.read_text(encoding="utf-8"))
        self.model: str = data["model"]
        self._sheets = {sheet["name"]: Sheet(sheet["columns"], sheet["rows"]) for sheet in data["sheets"]}

    def sheet(self, name: str) -> Sheet:
        return self._sheets.get(name, Sheet([], []))

    def rows(self, name: str) -> list[Row]:
        return self.sheet(name).rows()

    def setting(self, name: str, default: float) -> float:
        for header, value in self.sheet("Settings").cells:
            if split_header(header)[0] == name and value is not None:
                return float(value)
        return default

    def decline_sheets(self, *names: str) -> None:
        for name in names:
            if self.sheet(name).cells:
                raise Declined(f"the sheet {name}")

    def decline_columns(self, sheet: str, *names: str) -> None:
        for name in names:
            if any(row.get(name) is not None for row in self.rows(sheet)):
                raise Declined(f"{name} in {sheet}")
