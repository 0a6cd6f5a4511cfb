"""What a template asks of its user, and the calls that it makes on the answers.

An input is named `lt_in_<key>`. Results never read it directly, but `used_<key>`, which is the
user's data or else the example's, always of one size.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from openpyxl import Workbook

from workbook_templates.parts import SEXES, block, calculated, hidden_sheet, reference
from xl_lifetable.reports.drawing import put

Constant = str | float | None
STATUS_ROW = 4
TO_POOL = ", years to pool"


@dataclass(frozen=True)
class Block:
    """Columns of data by age. If the example has `names` for them, the user types the labels."""

    key: str
    heading: str
    labels: Sequence[str]
    example: Sequence[Sequence[Constant]] = ()
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Field:
    """One cell that belongs to the data, such as the year."""

    key: str
    label: str
    example: Constant
    choices: Sequence[str] = ()
    span: int = 1


@dataclass(frozen=True)
class Setting:
    key: str
    hint: str
    choices: Sequence[str] = ()
    default: Constant = None
    is_text: bool = False  # so that Excel makes no date of 70-90


@dataclass(frozen=True)
class Call:
    """A call that has a status of its own. `options` has a formula for each key.

    It is made unless all the blocks in `counts` are empty. `guard` is a formula for a fault that
    the function cannot see, and `headline` one for the figure to show on Input.
    """

    label: str
    suffix: str
    function: str
    arguments: str
    options: Mapping[str, str]
    counts: Sequence[str]
    headline: tuple[str, str]
    guard: str = ""

    def formula(self, book: Workbook, **more: str) -> str:
        options = options_range(book, self.options, header="false", **more)
        return self.if_filled(f"{self.function}({self.arguments},{options})")

    def check(self, book: Workbook) -> str:
        start = "LT_CHECK(" if self.function == "LT_TABLE" else f'LT_EXPLAIN("{self.function}",'
        return f"{start}{self.arguments},{options_range(book, self.options)})"

    def if_filled(self, formula: str) -> str:
        guarded = f'IF({self.guard}="",{formula},#VALUE!)' if self.guard else formula
        return f'IF(is_filled{self.suffix},{guarded},"")'


@dataclass(frozen=True)
class Form:
    """`setting_columns` has a heading for each suffix that the settings' names take."""

    method: str
    title: str
    hint: str
    fields: Sequence[Field]
    blocks: Sequence[Block]
    settings: Sequence[Setting]
    calls: Sequence[Call]
    setting_columns: Mapping[str, str] = field(default_factory=lambda: {"": "Value"})
    rows: int = 135  # Ages 0 to 130, and a few to spare.

    @property
    def top(self) -> int:
        """The first row of counts on Input."""
        return STATUS_ROW + len(self.calls) + 3

    @property
    def used_rows(self) -> int:
        """A used block starts with blank rows, so that a message's row is that of Input."""
        return self.top - 1 + self.room

    def alternative(self, key: str) -> str | None:
        """The key of the block that takes the same counts for one year, if there is one."""
        return once(key) if any(data.key == once(key) for data in self.blocks) else None

    @property
    def room(self) -> int:
        """The rows that the results can read, with some for a user to insert."""
        return self.rows + 25


BY_SEX = {f"_{sex}": name for sex, name in SEXES.items()}


def once(key: str) -> str:
    measure, joint, sex = key.partition("_")
    return f"{measure}_once{joint}{sex}"


def with_one_year(blocks: Sequence[Block]) -> list[Block]:
    """A column beside the ages for each block of years, so that one year takes one paste."""
    ages, *pooled = blocks
    single = [Block(once(data.key), data.heading, ["one year"]) for data in pooled]
    return [
        ages,
        *single,
        *(replace(data, heading=data.heading + TO_POOL) for data in pooled),
    ]


def table_call(method: str, sex: str, options: Mapping[str, str], population: str = "") -> Call:
    """LT_TABLE on one sex's blocks, or without a sex on the only ones."""
    suffix, which = (f"_{sex}", f'"{sex}"') if sex else ("", "used_sex")
    counts = f"used_deaths{suffix},{population or f'used_population{suffix}'}"
    return Call(
        SEXES.get(sex, "Status"),
        suffix,
        "LT_TABLE",
        f'used_ages,{counts},"{method}",{which}',
        options,
        (f"deaths{suffix}", f"population{suffix}"),
        ("e0", f"INDEX(table_ex{suffix},1)"),
    )


def calls_with_births(method: str, settings: Sequence[Setting]) -> list[Call]:
    return [
        table_call(method, sex, chosen(settings, sex) | {"births": f"used_births_{sex}"})
        for sex in SEXES
    ]


def chosen(settings: Sequence[Setting], sex: str = "") -> dict[str, str]:
    return {s.key: f"lt_in_{s.key}_{sex}" if sex else f"lt_in_{s.key}" for s in settings}


def options_range(book: Workbook, formulas: Mapping[str, str], **texts: str) -> str:
    """Options as two columns. Joined into text, a number would take the locale's decimal mark."""
    sheet = hidden_sheet(book, "Options")
    top = sheet.max_row + 2
    pairs = {key: f'IF({value}="","",{value})' for key, value in formulas.items()}
    pairs |= {key: f'"{text}"' for key, text in texts.items()}
    for row, (key, value) in enumerate(pairs.items(), top):
        put(sheet, row, 1, key)
        calculated(sheet, row, 2, value)
    return reference(sheet, block(top, 1, len(pairs), 2))


def title_fields(year: Constant, area: str) -> list[Field]:
    return [Field("year", "Year", year), Field("area", "Area", area, span=3)]


def sex_field(example: str) -> Field:
    return Field("sex", "Sex", example, ("male", "female", "total"))


def years(count: int) -> list[str]:
    return [f"year {number}" for number in range(1, count + 1)]


RADIX = Setting("radix", "Blank: 100000.")
