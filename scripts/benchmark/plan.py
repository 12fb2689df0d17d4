"""How long and how large a run is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Plan:
    rounds: int
    seconds: int
    is_quick: bool

    def size(self, users: int) -> int:
        return users // 50 if self.is_quick else users

    def turns(self, items: Sequence[T], most: int | None = None) -> Iterator[Sequence[T]]:
        """The items for each round. The host's speed drifts, so their order alternates."""
        for number in range(min(self.rounds, most or self.rounds)):
            yield items[::-1] if number % 2 else items
