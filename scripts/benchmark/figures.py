"""Collecting measurements, and printing their medians and ratios as Markdown."""

import statistics
import sys
from collections.abc import Iterable, Sequence


class Figures:
    def __init__(self) -> None:
        self.samples: dict[str, list[float]] = {}

    def add(self, name: str, value: float) -> None:
        print(f"  {name}: {value:,.2f}", file=sys.stderr)
        self.samples.setdefault(name, []).append(value)

    def median(self, name: str) -> str:
        return rounded(statistics.median(self.samples[name]))

    def ratio(self, top: str, bottom: str) -> str:
        """Divides within each round, so that a slow spell of the host falls on both sides."""
        ratios = [a / b for a, b in zip(self.samples[top], self.samples[bottom], strict=True)]
        print(f"  {top} ÷ {bottom}: {min(ratios):.2f} to {max(ratios):.2f}", file=sys.stderr)
        return rounded(statistics.median(ratios))

    def compared(self, top: str, bottom: str) -> list[str]:
        return [self.median(top), self.median(bottom), self.ratio(top, bottom)]

    def print_pair(self, title: str, top: str, bottom: str, *, rows: Iterable[str]) -> None:
        """Compares the figures named `TOP: ROW` with those named `BOTTOM: ROW`."""
        print_table(
            [title, top, bottom, "Ratio"],
            ([row, *self.compared(f"{top}: {row}", f"{bottom}: {row}")] for row in rows),
        )


def rounded(value: float) -> str:
    """To three digits, which is more than a second run repeats."""
    value = float(f"{value:.3g}")
    return f"{value:,.{0 if value >= 100 or value == 0 else 1 if value >= 10 else 2}f}"


def print_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(cells)} |".replace("|  ", "| ") for cells in (head, *rows)]
    lines.insert(1, "|---|" + "--:|" * (len(head) - 1))
    print("", *lines, sep="\n", flush=True)
