"""Answers Calc's calls, a line of JSON each. It ends with its input, so it never outlives Calc."""

import json
import sys
from typing import Any

from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.xlsx.values import CellError


def answer(
    name: str, arguments: list[object], meant: dict[str, bool | None] | None = None
) -> dict[str, object]:
    """Calc may pass a skipped argument, or a lone blank cell, as 0.

    Where a true 0 would give another result, the reply asks which it was. `meant` then answers.
    """
    function = FUNCTIONS[name]
    zeros = [i for i, p in enumerate(function.parameters) if p.optional and arguments[i] == 0]

    def result_with(true_zeros: list[int]) -> object:
        blanks = set(zeros) - set(true_zeros)
        return function(*(None if i in blanks else value for i, value in enumerate(arguments)))

    result = result_with([int(i) for i, is_meant in (meant or {}).items() if is_meant])
    if meant is None:
        others = {i: result_with([i]) for i in zeros}
        if doubts := [i for i, r in others.items() if r != result and not isinstance(r, CellError)]:
            return {"doubts": doubts}
    elif unknown := [function.parameters[int(i)].name for i in meant if meant[i] is None]:
        result = CellError(
            "#VALUE!",
            f'{name}: Calc does not tell whether {unknown[0]} is 0 or blank. Write "0" or "", with '
            "the quotes.",
        )
    if isinstance(result, CellError):
        return {"error": result.code, "cause": result.cause}
    return {"rows": result}


_conversations: list[Any] = []


def menu(step: str, *words: str) -> dict[str, object]:
    """One step of a `Conversation`."""
    from xl_lifetable.hosts.menu.conversation import Conversation

    if step == "begin":
        _conversations.append(Conversation(*words))
        return {"result": _conversations[-1].copy}
    if step == "close":
        return {"result": _conversations and _conversations.pop().close()}
    return {"result": getattr(_conversations[-1], step)(*words)}


def main() -> None:
    replies = sys.stdout
    sys.stdout = sys.stderr  # A stray print must not pass for a reply.
    for line in sys.stdin.buffer:
        name, *rest = json.loads(line)
        reply = menu(*rest) if name == "menu" else answer(name, *rest)
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
