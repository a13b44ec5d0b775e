"""What the roadmap.* keys mean, and what is said of the answer."""
