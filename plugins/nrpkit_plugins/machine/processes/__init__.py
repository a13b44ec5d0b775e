"""Work on another core."""
