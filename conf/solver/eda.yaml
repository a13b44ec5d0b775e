# @package _global_
solver: eda
