"""Each piece of work against its baseline. The exit status is 1 if a target is missed.

Name some of the groups to run only those.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks import batches, editions, files, fits, publications, workbooks
from benchmarks.measure import on_cores

GROUPS = {
    "fits": (1, fits),
    "batches": (2, batches),
    "files": (2, files),
    "publications": (2, publications),
    "editions": (2, editions),
    "workbooks": (2, workbooks),
}


def main() -> int:
    if not fits.PEERS.is_dir():
        sys.exit(f"The reference inputs are not at {fits.PEERS}.")
    missed = False
    print(f"{'Work / baseline':<52}{'Ours':>11}{'Baseline':>11}{'Ratio':>8}{'At most':>9}")
    for cores, group in (GROUPS[name] for name in sys.argv[1:] or GROUPS):
        with tempfile.TemporaryDirectory() as scratch, on_cores(cores):
            for work, ours, baseline, highest, unit in group.figures(Path(scratch)):
                line = f"{work:<52}" + "".join(f"{f'{v:.4g} {unit}':>11}" for v in (ours, baseline))
                line += f"{ours / baseline:8.3f}"
                if highest is not None:
                    met = ours / baseline <= highest
                    missed |= not met
                    line += f"{highest:9.3g}  {'met' if met else 'MISSED'}"
                print(line, flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
