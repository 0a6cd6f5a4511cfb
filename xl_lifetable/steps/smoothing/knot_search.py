"""A seeded genetic search for the knots with the lowest RSS, at each knot count.

The counts evolve side by side, since a good set of knots is usually a neighbouring count's
good set with one knot more or less. Every child is improved locally before it competes.
"""

import operator
import random
from bisect import insort
from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.steps.smoothing.knot_moves import Descents
from xl_lifetable.steps.smoothing.knot_sliding import refine, settle
from xl_lifetable.steps.smoothing.knot_space import Knots, KnotSpace

POPULATION = 12
CHILDREN = 8
GENERATIONS = 16
FINALISTS = 3
JITTER = 1.5  # years
TWIN_GAP = 1  # year
SAME_GAP = 1e-9  # Between such sets only rounding could choose, and that differs by processor.

Member = tuple[float, Knots]


def search_knots(space: KnotSpace, counts: range, seed: int) -> list[Floats]:
    """The best knots found for each count."""
    rng = random.Random(seed)
    descents = Descents(space, CHILDREN * counts.stop)
    populations: dict[int, list[Member]] = {count: [] for count in counts}
    for _ in range(GENERATIONS):
        for count, population in populations.items():
            mates = [m for c in (count - 1, count, count + 1) for m in populations.get(c, [])]
            born = [_resized(space, _child(mates, rng), count, rng) for _ in range(CHILDREN)]
            for child in descents.from_each(born):
                _admit(population, *child)
    return [_winner(space, population[:FINALISTS]) for population in populations.values()]


def _winner(space: KnotSpace, finalists: Sequence[Member]) -> Floats:
    refined = (refine(space, np.array(knots)) for _, knots in finalists)
    return settle(space, min(refined, key=lambda found: found[0])[1])


def _child(mates: Sequence[Member], rng: random.Random) -> list[float]:
    """One parent's young knots and another's old ones, with a run of them changed."""
    if not mates or rng.random() < 0.1:
        return []
    mother, father = rng.choice(mates)[1], rng.choice(mates)[1]
    cut = rng.choice(mother)
    knots = [k for k in mother if k < cut] + [k for k in father if k >= cut]
    start = rng.randrange(len(knots) + 1)
    run = slice(start, start + rng.randint(1, 4))
    mutation = rng.random()
    if mutation < 0.3:
        del knots[run]
    elif mutation < 0.6:
        shift = rng.gauss(0, JITTER)
        knots[run] = [knot + shift + rng.gauss(0, JITTER / 3) for knot in knots[run]]
    return knots


def _resized(space: KnotSpace, genes: list[float], count: int, rng: random.Random) -> Knots:
    """An allowed set of `count` knots that keeps as many of the genes as it can."""
    rng.shuffle(genes)
    knots: list[float] = []
    # Knots pay off in clusters, which moving one at a time seldom builds.
    if rng.random() < 0.4:
        first = rng.choice(space.positions)
        genes = [first + 2 * i for i in range(rng.randint(2, 4))] + genes
    for gene in genes:
        if len(knots) < count and space.has_room(knots, gene):
            insort(knots, gene)
    while len(knots) < count:
        insort(knots, rng.choice(space.room_beside(knots)))
    return tuple(knots)


def _admit(population: list[Member], rss: float, genes: Knots) -> None:
    """Keep the fittest, but only the best of near twins, so that the population stays varied."""
    if len(population) == POPULATION and rss > population[-1][0]:
        return
    others = []
    for member in population:
        gap = max(map(abs, map(operator.sub, genes, member[1])))
        if gap >= TWIN_GAP:
            others.append(member)
        elif gap < SAME_GAP or rss >= member[0]:
            return
    population[:] = sorted([*others, (rss, genes)])[:POPULATION]
