# @package _global_
# Brute force against branch and bound, part by part. The seeds only repeat the timing.
defaults:
  - override /instance: nrp50
  - override /solver: split

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++budget: 107,179,268
      ++split.solver: brute_force,branch_bound
      ++seed: range(7)
