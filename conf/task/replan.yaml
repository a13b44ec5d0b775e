# @package _global_
defaults:
  - roadmap
  - _self_

task: replan

roadmap:
  capacity: past
  releases: all
  moves: repair
  started: first
  span: true
  work: 1
