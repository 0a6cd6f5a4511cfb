import re
import shlex
import shutil

import pytest

from tests.support import ROOT, run
from xl_lifetable.calc.reference import reference as calculated
from xl_lifetable.functions.reference import reference

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def test_the_generated_pages_are_current():
    assert PAGES["calculated.md"].read_text(encoding="utf-8") == calculated()
    assert PAGES["functions.md"].read_text(encoding="utf-8") == reference()


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere_and_examples_run(name):
    page = PAGES[name]
    text = page.read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]

    shutil.copytree(ROOT / "examples", "examples")
    shutil.copytree(ROOT / "workbook_templates" / "data", "workbook_templates/data")
    for command in re.findall(r"(?m)^xl-lifetable (.*)", text):
        run(*shlex.split(command, comments=True))
    for code in re.findall(r"(?s)```python\n(.*?)```", text):
        exec(code, {})
