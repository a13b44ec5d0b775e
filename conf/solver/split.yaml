# @package _global_
solver: split
