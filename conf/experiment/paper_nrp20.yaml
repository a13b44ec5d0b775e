# @package _global_
# The paper's EDA runs on nrp20.
defaults:
  - override /instance: nrp20
  - override /solver: eda

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++budget: 25,43,60
      ++eda.init: random,pls,maxprob
      ++seed: range(25)
