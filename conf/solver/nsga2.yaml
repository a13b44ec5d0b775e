# @package _global_
solver: nsga2
