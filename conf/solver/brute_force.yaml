# @package _global_
solver: brute_force
