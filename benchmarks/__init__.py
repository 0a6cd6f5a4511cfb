"""Speed and memory as ratios to baselines in the same run. Start it with `benchmarks/run`."""
