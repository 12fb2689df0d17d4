"""Collecting measurements, and printing their medians and ratios."""

import statistics
import sys
from collections import defaultdict


class Figures:
    def __init__(self) -> None:
        self.samples: dict[str, list[float]] = defaultdict(list)
        self.has_ratios = False

    def add(self, name: str, value: float) -> None:
        print(f"  {name}: {value:,.2f}", file=sys.stderr)
        self.samples[name].append(value)

    def print_medians(self) -> None:
        print("\n| Measurement | Median | Range |\n|---|--:|--:|")
        for name, values in self.samples.items():
            digits = 0 if min(values) >= 100 else 1 if min(values) >= 1 else 2
            median, least, most = (
                f"{pick(values):,.{digits}f}" for pick in (statistics.median, min, max)
            )
            print(f"| {name} | {median} | {least} to {most} |")

    def print_ratio(self, top: str, bottom: str, at_least: float = 0, at_most: float = 0) -> None:
        """Divides within each round, so that a slow spell of the host falls on both sides."""
        if not self.has_ratios:
            print("\n| Ratio | Median | Target | Met |\n|---|--:|--:|---|")
            self.has_ratios = True
        pairs = zip(self.samples[top], self.samples[bottom], strict=True)
        ratio = statistics.median(a / b for a, b in pairs)
        target = f"≥ {at_least:g}" if at_least else f"≤ {at_most:g}" if at_most else ""
        is_met = at_least <= ratio <= (at_most or ratio)
        verdict = "" if not target else "yes" if is_met else "no"
        print(f"| {top} ÷ {bottom} | {ratio:.2f} | {target} | {verdict} |", flush=True)
