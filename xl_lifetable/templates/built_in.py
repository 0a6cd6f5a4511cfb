"""The workbooks that ship with the package."""

from pathlib import Path

FILLABLE = ("czso", "cso", "period-cohort", "standard", "hmd", "ons")
TEMPLATES = {
    "standard": "the textbook table, for any age groups",
    "czso": "the Czech office's method and layout",
    "cso": "the Irish office's method and layout",
    "period-cohort": "Eurostat's table by age reached",
    "hmd": "the Human Mortality Database's method",
    "ons": "the UK's national life tables",
    "health": "healthy life expectancy",
    "causes": "causes of death",
    "registration": "a table where not all deaths are registered",
    "series": "many years and areas at once",
    "selftest": "a test of the add-in, with every function",
}


def template_path(name: str) -> Path | None:
    """None if no template has this name."""
    if (name := name.lower().replace("_", "-")) not in TEMPLATES:
        return None
    package = Path(__file__).parents[1]
    # A wheel carries them inside the package; a checkout keeps them beside it.
    home = package if (package / "workbook_templates").is_dir() else package.parent
    return home / "workbook_templates" / f"{name.replace('-', '_')}.xlsx"
