# @package _global_
# The paper's EDA runs on nrp100.
defaults:
  - override /instance: nrp100
  - override /solver: eda

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++budget: 311,519,778
      ++eda.init: random,pls
      ++seed: range(125)
