"""Maximum closures by minimum cuts, which bound both a front and a roadmap."""
