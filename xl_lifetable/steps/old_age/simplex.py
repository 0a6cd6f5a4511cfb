"""Nash's variant of the Nelder-Mead search, which is the default of R's `optim`.

The Czech office's search stops before it converges, so its result depends on every step.
SciPy's variant ends elsewhere.
"""

import math
import sys
from collections.abc import Callable

Vertex = tuple[float, float, float]

MOST_EVALUATIONS = 500
TOLERANCE = math.sqrt(sys.float_info.epsilon)
NOT_FINITE = 1e35  # what R's optim takes in its place


def nash_simplex(objective: Callable[[Vertex], float], start: Vertex, size: int) -> Vertex:
    """The vertex that was lowest when the last round began. The first `size` coordinates move."""
    evaluations = 0

    def evaluate(vertex: Vertex) -> float:
        nonlocal evaluations
        evaluations += 1
        value = objective(vertex)
        return value if math.isfinite(value) else NOT_FINITE

    x, y, z = start
    step = 0.1 * max(map(abs, start))
    vertices = [start, (x + step, y, z), (x, y + step, z), (x, y, z + step)][: size + 1]
    values = [evaluate(vertex) for vertex in vertices]
    flat = TOLERANCE * (abs(values[0]) + TOLERANCE)
    spread = step * size
    low = 0

    while evaluations <= MOST_EVALUATIONS:
        if (least := min(values)) < values[low]:
            low = values.index(least)
        high = values.index(max(values))
        if values[high] <= values[low] + flat:
            break
        centre = _centre(vertices[:high] + vertices[high + 1 :])
        reflected = _along(centre, vertices[high], -1.0)
        at_reflected = evaluate(reflected)
        expands = at_reflected < values[low]
        improved = at_reflected < values[high]
        if improved:
            vertices[high] = reflected
            values[high] = at_reflected

        trial = _along(centre, vertices[high], 2.0 if expands else 0.5)
        if (at_trial := evaluate(trial)) < values[high]:
            vertices[high] = trial
            values[high] = at_trial
        elif not improved:
            best = vertices[low]
            vertices = [_along(best, vertex, 0.5) for vertex in vertices]
            shrunk = sum(abs(x - b) for v in vertices for x, b in zip(v, best, strict=True))
            if shrunk >= spread:
                break
            spread = shrunk
            if evaluations <= MOST_EVALUATIONS:
                values = [values[i] if i == low else evaluate(v) for i, v in enumerate(vertices)]
    return vertices[low]


def _centre(vertices: list[Vertex]) -> Vertex:
    x = y = z = 0.0
    for a, b, c in vertices:
        x, y, z = x + a, y + b, z + c
    count = len(vertices)
    return x / count, y / count, z / count


def _along(origin: Vertex, target: Vertex, share: float) -> Vertex:
    x, y, z = origin
    a, b, c = target
    rest = 1.0 - share
    return rest * x + share * a, rest * y + share * b, rest * z + share * c
