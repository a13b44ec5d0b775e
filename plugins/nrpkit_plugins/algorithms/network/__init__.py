"""The paper's Bayesian network on the interaction graph: learning it, and drawing from it."""
