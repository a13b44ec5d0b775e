# @package _global_
# The loop of solver=eda with other parts.
solver: eda_local
eda:
  init: random
  learner: neighbourhood
  sampler: pull
  replacement: archive
  batch: 0.1
  patience: 0
