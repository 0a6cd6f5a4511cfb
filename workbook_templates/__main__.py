import sys
from pathlib import Path

from workbook_templates import BUILDERS, build, example_publication, example_series

for name in sys.argv[1:] or BUILDERS:
    Path(__file__).with_name(f"{name}.xlsx").write_bytes(build(name))
if not sys.argv[1:]:
    examples = Path(__file__).parents[1] / "examples"
    (examples / "synthetic_publication.xlsx").write_bytes(example_publication.build())
    (examples / "synthetic_series.xlsx").write_bytes(example_series.build())
    (examples / "synthetic_rates.csv").write_text(example_series.next_rates(), newline="")
