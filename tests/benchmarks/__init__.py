"""Speed and memory, as ratios from one run. `make bench` prints docs/performance.md's tables."""
