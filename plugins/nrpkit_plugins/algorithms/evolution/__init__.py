"""What population-based solvers share: ranking, and the paper's sizes."""
