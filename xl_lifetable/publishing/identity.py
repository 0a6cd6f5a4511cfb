"""What tells one table from another: its year, its sex and the data's own columns."""


def area_of(identity: dict[str, str]) -> str:
    return ", ".join(value for name, value in identity.items() if name not in ("year", "sex"))
