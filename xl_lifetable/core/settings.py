"""A job's setting is declared once, as a keyword: `Annotated[its type, its meaning, its form]`.

An editor completes it. Its flag, its help and the check of its choices follow.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin, get_type_hints


class Setting(NamedTuple):
    kind: Any
    meaning: str
    form: str = "NAME"  # How its value is written.

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    @property
    def is_repeated(self) -> bool:
        return Sequence[str] in get_args(self.kind)


def settings_of(keywords: type) -> dict[str, Setting]:
    hints = get_type_hints(keywords, include_extras=True).items()
    return {key: Setting(*get_args(hint)) for key, hint in hints if get_origin(hint) is Annotated}
