"""The mathematics that several components share."""
