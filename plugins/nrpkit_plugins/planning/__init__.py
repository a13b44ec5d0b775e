"""What a planner brings and asks: the backlog, the rules of a roadmap, and advice on a plan."""
