import sys
from pathlib import Path

from workbook_templates import BUILDERS, build

for name in sys.argv[1:] or BUILDERS:
    Path(__file__).with_name(f"{name}.xlsx").write_bytes(build(name))
