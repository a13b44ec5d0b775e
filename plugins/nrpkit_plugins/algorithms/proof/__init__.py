"""The search that proves a front, or only its best release. docs/exact.md explains why its pruning is safe."""
