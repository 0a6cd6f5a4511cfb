"""The manual as one page for a browser, with its pictures inside it."""

import base64
import re
import sys
from pathlib import Path
from tempfile import mkdtemp

FILE_NAME = "manual.html"
HOME = Path(sys.prefix).parent  # The installer keeps its record and the add-ins here.
_FIRST = ("first-table", "menu", "moving", "release", "input")
_STYLE = """body{font:16px/1.5 sans-serif;max-width:56em;margin:2em auto;padding:0 1em}
img{max-width:100%}td,th{border:1px solid #ccc;padding:.2em .5em}table{border-collapse:collapse}
pre{background:#f4f4f4;padding:.6em;overflow:auto}section{border-top:3px solid #ccc}"""


def manual() -> bytes:
    from markdown_it import MarkdownIt

    package = Path(__file__).parents[1]
    # A wheel carries the pages inside the package; a checkout keeps them beside it.
    folder = package / "docs" if (package / "docs").is_dir() else package.parent / "docs"
    pages = sorted(folder.glob("*.md"), key=lambda p: ((*_FIRST, p.stem).index(p.stem), p.stem))
    texts = {page.stem: page.read_text(encoding="utf-8") for page in pages}

    def inside(picture: re.Match[str]) -> str:
        encoded = base64.b64encode((folder / picture[1]).read_bytes()).decode()
        return f"](data:image/png;base64,{encoded})"

    contents = "".join(f"- [{text.splitlines()[0][2:]}](#{name})\n" for name, text in texts.items())
    markdown = MarkdownIt("commonmark").enable("table")
    html: str = markdown.render(f"# xl-lifetable\n\n{contents}")
    for name, text in texts.items():
        text = re.sub(r"\]\((pictures/[^)]+)\)", inside, text)
        text = re.sub(r"\]\(([\w-]+)\.md[^)]*\)", r"](#\1)", text)
        html += f'<section id="{name}">{markdown.render(text)}</section>'
    head = (
        f'<!DOCTYPE html><meta charset="utf-8"><title>xl-lifetable</title><style>{_STYLE}</style>'
    )
    return (head + html).encode()


def installed_manual() -> Path:
    """Without the installer's copy, one is written."""
    if not (path := HOME / "addins" / FILE_NAME).exists():
        path = Path(mkdtemp()) / FILE_NAME
        path.write_bytes(manual())
    return path
