# @package _global_
task: check

# This task writes no files, so it gets no folder.
hydra:
  output_subdir: null
  run:
    dir: .
