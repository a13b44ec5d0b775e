"""Machine code, and work on another core."""
