"""A file of words for each language."""

from pathlib import Path

LANGUAGES = ("en", "cs", "de", "es", "fr", "pt")


def words_file(language: str) -> Path:
    """A built-in language's file, or else the office's own."""
    is_built_in = language.lower() in LANGUAGES
    return Path(__file__).with_name(f"{language.lower()}.toml") if is_built_in else Path(language)
