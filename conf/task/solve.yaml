# @package _global_
task: solve
