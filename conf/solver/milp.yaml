# @package _global_
solver: milp
