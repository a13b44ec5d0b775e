"""A roadmap as an integer programme, and HiGHS to solve it."""
