# @package _global_
# Brute force against branch and bound. The seeds only repeat the timing.
defaults:
  - override /instance: nrp20

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++budget: 25,43,60
      solver: brute_force,branch_bound
      ++seed: range(7)
