"""The key of one table among a frame's `attrs`."""

from collections.abc import Iterable, Iterator
from typing import Any, Self


class TableKey(str):
    """It acts as the tuple `(2019, "male")`, and is stored as the text `2019, male`.

    Scripts look tables up by tuple. But Parquet stores `attrs` as JSON, whose keys must be text.
    """

    parts: tuple[Any, ...]

    def __new__(cls, parts: Iterable[Any]) -> Self:
        own = tuple(parts)
        key = super().__new__(cls, ", ".join(map(str, own)))
        key.parts = own
        return key

    def __eq__(self, other: object) -> bool:
        return self.parts == (other.parts if isinstance(other, TableKey) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __lt__(self, other: Any) -> bool:
        return self.parts < tuple(other)

    def __hash__(self) -> int:
        return hash(self.parts)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.parts)

    def __contains__(self, part: object) -> bool:
        return part in self.parts

    def __len__(self) -> int:
        return len(self.parts)

    def __getitem__(self, place: Any) -> Any:
        return self.parts[place]

    def __repr__(self) -> str:
        return repr(self.parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return TableKey, (self.parts,)

    def __deepcopy__(self, _memo: object) -> Self:
        return self
