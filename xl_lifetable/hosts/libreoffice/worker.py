"""Answers Calc's calls, a line of JSON each. It ends with its input, so it never outlives Calc."""

import json
import sys

from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.inputs.values import CellError


def answer(name: str, arguments: list[object]) -> dict[str, object]:
    function = FUNCTIONS[name]
    # Calc passes a skipped argument, or a lone blank cell, as 0. No optional argument needs a 0.
    given = [
        None if parameter.optional and argument == 0 else argument
        for parameter, argument in zip(function.parameters, arguments, strict=True)
    ]
    result = function(*given)
    if isinstance(result, CellError):
        return {"error": result.code, "cause": result.cause}
    return {"rows": result}


def main() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr  # A stray print must not pass for a reply.
    for line in sys.stdin.buffer:
        print(json.dumps(answer(*json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
