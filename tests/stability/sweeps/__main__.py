import sys

from tests.stability.sweeps import flattened, results

for result in results(sys.argv[1]):
    print(*(f"{item:.7g}" if isinstance(item, float) else item for item in flattened(result)))
