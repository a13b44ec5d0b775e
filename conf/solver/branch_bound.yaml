# @package _global_
solver: branch_bound
