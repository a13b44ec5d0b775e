# @package _global_
# The loop of solver=eda with other parts.
solver: eda_local
eda:
  init: random
  learner: neighbourhood
  sampler: pull
  replacement: archive
  largest: 1500
  batch: 0.1
  m: 0.5
  patience: 0
