"""The workbooks that ship with the package."""

from pathlib import Path

FILLABLE = ("czso", "cso", "period-cohort", "standard", "hmd", "ons")
TEMPLATES = (*FILLABLE, "health", "causes", "series", "selftest")


def template_path(name: str) -> Path | None:
    """None if no template has this name."""
    if (name := name.lower().replace("_", "-")) not in TEMPLATES:
        return None
    package = Path(__file__).parents[1]
    # A wheel carries them inside the package; a checkout keeps them beside it.
    home = package if (package / "workbook_templates").is_dir() else package.parent
    return home / "workbook_templates" / f"{name.replace('-', '_')}.xlsx"
