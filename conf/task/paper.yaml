# @package _global_
task: paper
