"""Labels, numbers, ranges and options, as people write them."""

import datetime as dt
from itertools import pairwise, product

import numpy as np

from tests.stability.sweeps.draws import factor, outcome, pick
from xl_lifetable.core.columns import choose_columns
from xl_lifetable.core.errors import listing
from xl_lifetable.core.options import MEANINGS, Options, as_written, option_values
from xl_lifetable.inputs import numbers, totals, words
from xl_lifetable.inputs.age_column import read_age_column, with_width
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import align
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.xlsx.areas import column_letters
from xl_lifetable.xlsx.values import CellError

AGE_STYLES = (
    *("{0}", "<{0}", "<={0}", "{0}+", ">{0}", ">={0}", "{0}-", "{0} and under", "{0}-{1}"),
    *("{0} to under {1}", "{0} tot {1}", "[{0},{1})", "({0},{1}]", "[{0},Inf)", "{0}: {1} years"),
    *("{0} {1} years", "{0}:{1}", "A{0}: {1}", "{0}: all ages", "{0}-{1} (less than {1})"),
    *("{0} (< {1})", "{0}-{1}*", "{0}-Sep", "Oct-{1}", "{0}/{1}/2014", "2024-{0}-{1}"),
    *("{0}.{1}.14", "Age at death, {0} years", "{0}: unknown age", "Y{0}: x"),
)
OPTION_VALUES = (
    *("-1", "0", "1e-9", "0.001", "0.4", "0.5", "0,95", "95%", "49%", "100%", "1", "1.5", "2"),
    *("25", "26", "79", "80", "110", "111", "149", "150", "151", "1000", "1001", "1,000", "85+"),
    *("4294967296", "4294967297", "1e15", "2e15", "70-90", "90-90", "90-70", "70-150", "70-151"),
    *("0.1 0.5", "2 150", "0 2", "nan 2", "yes", "no", "half", "Constant Force", ",", "x"),
)


def sweep_age_labels(_):
    figures = (0, 1, 2, 4, 5, 6, 9, 10, 11, 14, 31, 32, 150, 151, 152)
    for style in AGE_STYLES:
        yield [read_age_label(style.format(*pair)) for pair in product(figures, repeat=2)]
    yield [read_age_label(serial) for serial in (2927, 3019, 3291, 79_994, 80_084, 41_913.5)]
    yield [read_age_label(dt.date(*day)) for day in product((2009, 2014), (1, 4, 5, 10), (1, 2, 9))]
    yield [read_age_label("Age" + " x" * count + ", 55") for count in (36, 37)]


def sweep_age_columns(rng):
    for _ in range(1500):
        usual = pick(rng, 1, 2, 5, 5)
        widths = [pick(rng, *[usual] * 7, 1, 2, 4, 9, 10) for _ in range(rng.randint(1, 9))]
        starts = (
            pick(rng, 0, 0, 1, 15) + np.cumsum([0, *pick(rng, [], [1], [1, 4]), *widths])
        ).tolist()
        style, over = pick(rng, "{}", "{}", "{}-{}"), pick(rng, 0, 0, 1)
        labels = [style.format(a, b - 1 + over) for a, b in pairwise(starts)]
        labels += pick(rng, [], [starts[-1]], [f"{starts[-1]}+"], ["Y_OPEN"], ["Y_OPEN"] * 2)
        at = rng.randint(len(labels))
        labels[at : at + 1] = pick(
            rng,
            *[[labels[at]]] * 9,
            [],
            [labels[at]] * 2,
            ["?!"],
            [""],
            ["Total", labels[at]],
            [starts[at % len(starts)]],
        )
        column = outcome(read_age_column, labels, pick(rng, (), range(7, 99)))
        yield column
        if not isinstance(column, str):
            cells = [
                *np.diff(column.groups.starts) * pick(rng, 1, 1, 2),
                pick(rng, 0, 1, 5, "open", ""),
            ]
            yield with_width(column.groups, cells, range(len(cells))).end


def sweep_numbers(rng):
    cells = [
        0,
        99,
        100,
        999,
        1000,
        2.5,
        -3.0,
        1e15,
        2e15,
        None,
        CellError("#N/A"),
        "x",
        "-",
        "12 p",
    ]
    cells += ["99", "100", "999", "1000", "1,234", "1.234", "12,5", "12.5", "1,234.5", "1.234.567"]
    cells += ["0,123", "-1,5", "+2", ",5", ".", "1e3", "1 234"]
    cells += ["\uff19\uff18", "1" * 19, "0" * 58 + "1", "0" * 59 + "1"]
    for _ in range(1200):
        columns = [[pick(rng, *cells) for _ in range(rng.randint(1, 4))] for _ in range(3)]
        marks = numbers.column_marks(columns)
        yield marks, [numbers.read_number(cell, marks[0]) for cell in columns[0]]


def _any_range(rng, body, heading):
    """With rows above and below it that are not data."""
    above = pick(rng, [], [], [heading], [heading], [None], ["Title", heading], [2020], ["n/a"])
    return [*above, *body, *[None] * pick(rng, 0, 0, 0, 1, 3)]


def sweep_ranges(rng):
    shapes = [
        (),
        (1,),
        (3,),
        (1, 1),
        (1, 3),
        (3, 1),
        (3, 2),
        (2, 3),
        (3, 3),
        (2, 2),
        (0,),
        (1, 1, 1),
    ]
    for first, second in product(shapes, repeat=2):
        yield outcome(
            as_ranges,
            **{
                k: np.arange(np.prod(s, dtype=int)).reshape(s)
                for k, s in (("a", first), ("b", second))
            },
        )
    for _ in range(1200):
        size = pick(rng, 3, 3, 3, 3, 2)
        bodies = {
            "ages": [0, 1, 5],
            "deaths": [4, pick(rng, 2, 2, None), 9][:size],
            "mx": [7, 8, 9],
        }
        names = pick(rng, ["ages"], ["deaths", "mx"], ["ages", "deaths"], list(bodies), ["mx"])
        ranges = {
            name: [_any_range(rng, bodies[name], name)] * pick(rng, 1, 1, 2) for name in names
        }
        yield (rows := outcome(align, ranges))
        yield None if isinstance(rows, str) else outcome(rows.column, names[-1])
    yield [outcome(lambda n=n: align({"mx": [[1] * n + [None]]}).size) for n in (1000, 1001)]


def sweep_columns_of_counts(rng):
    for _ in range(600):
        ages = [0, 1, "5+", *pick(rng, [], [], ["Total"], ["Unknown"], ["Unknown", "Total"])]

        def column(level, ages=ages):
            cells = [round(level * factor(rng, 0.1)) for _ in range(3)]
            rest = {"Unknown": pick(rng, 0, level // 40, ""), "Total": sum(cells) + rng.randint(4)}
            cells[1] = pick(rng, *[cells[1]] * 20, "-", f"{cells[1]} p", -1, "")
            return pick(rng, *[cells + [rest[age] for age in ages[3:]]] * 12, [""] * len(ages))

        deaths = [column(pick(rng, 0, 5, 20, 20, 400, 600, 1000)) for _ in range(rng.randint(1, 4))]
        people = [column(pick(rng, 900, 20_000)) for _ in range(pick(rng, 1, 2, len(deaths)))]
        suffix, notes = pick(rng, "", "_male"), []
        rows = align(
            {"ages": [ages], f"deaths{suffix}": deaths, f"population{suffix}": people}, notes
        )
        yield (
            outcome(read_counts, rows, Options(unknown=pick(rng, "drop", "spread")), suffix),
            notes,
        )


def sweep_blank_rows_at_the_top(_):
    for last, blanks, style in product((98, 99, 100, 101), (0, 1, 2), ("{}", "{}+", "ranges")):
        ages = [f"{age}-{age}" if style == "ranges" else age for age in range(95, last)]
        ages.append(style.replace("ranges", "{}+").format(last))
        rows = align({"ages": [ages], "mx": [[0.3] * (len(ages) - blanks) + [""] * blanks]})
        yield ByAge.of(rows).without_blank_rates("mx").column, rows.notes


def sweep_options(_):
    values = [*OPTION_VALUES, "1 " * 25, "1 " * 26, (70, 90), [1.5, 2.0], True, np.nan]
    for key, value in product(MEANINGS, values):
        read = outcome(option_values, [(key, value)], MEANINGS, "It")
        yield read if isinstance(read, str) else [as_written(one) for one in read.values()]
    for wanted in (None, ["EX", "lx"], ["Lx"], ["none"]):
        yield outcome(choose_columns, ["lx", "nLx", "ex"], wanted, ["ex"])
    yield [listing(range(count)) for count in (7, 8, 9, 11)], [*map(column_letters, range(1, 800))]


def sweep_totals(rng):
    names = ("a", "b", "", "Total", "All causes", "All other causes", "Region total")
    for _ in range(1500):
        parts = rng.uniform(0, 9, (rng.randint(1, 4), 2)).round()
        whole = (
            parts.sum(axis=0)
            * pick(rng, 0, 0.5, 0.5, 1, 1, 2)
            * factor(rng, pick(rng, 0.001, 0.01))
        )
        labels = [pick(rng, *names) for _ in range(len(parts) + 1)]
        yield totals.find_total(labels, rng.permutation([*parts, whole]))


def sweep_words(rng):
    known = ["total", "all", "males", "Females", "and", "sex", "other", "causes", "(A00-Y89)"]
    known += ["of the", "1", "T:", "Mu\ufffdi", "\ufffdeny", "PopMale"]
    for _ in range(1500):
        label = " ".join(pick(rng, *known) for _ in range(rng.randint(1, 6)))
        meanings, rest = words.SEXES.take(label)
        yield words.is_total(label), words.sex_in(label), sorted(meanings), rest
