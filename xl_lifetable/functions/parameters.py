"""Parameters that several functions share, each with its help text."""

from typing import Annotated

from xl_lifetable.functions.cells import Cells
from xl_lifetable.methods.catalogue import METHODS

Ages = Annotated[Cells, "The age groups: first ages (0, 1, 5) or labels (<1, 1-4, 85+)."]
Deaths = Annotated[Cells, "Deaths by age. Several columns are years to pool."]
Population = Annotated[
    Cells, "Population by age: a column for each year of deaths, or one that is used for each."
]
Method = Annotated[
    Cells,
    "In quotes, one of: "
    + ", ".join(f'"{name}"' for name, method in METHODS.items() if not method.needs_standard)
    + '. Default: "standard".',
]
SexCell = Annotated[Cells, "male, female or total (default). It selects the infant rule."]
OptionCells = Annotated[
    Cells, 'Text such as "a0=0.17; radix=1", or two columns of keys and values.'
]
Mx = Annotated[Cells, "Death rates."]
Qx = Annotated[Cells, "Probabilities of dying."]
Survivors = Annotated[Cells, "Survivors to each exact age."]
PersonYears = Annotated[Cells, "Person-years lived in each age group."]
Widths = Annotated[Cells, "Group widths: a number or a column, with open for the last. Default: 1."]
TableAx = Annotated[
    Cells,
    "A number for the closed rows; a column, blank for the default; or graduated, midpoint or "
    "constant-force.",
]
FromAge = Annotated[Cells, "The younger age."]
ToAge = Annotated[Cells, "The older age."]
