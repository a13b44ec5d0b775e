# @package _global_
# The paper's EDA runs on nrp50.
defaults:
  - override /instance: nrp50
  - override /solver: eda

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++budget: 107,179,268
      ++eda.init: random,pls
      ++seed: range(25)
