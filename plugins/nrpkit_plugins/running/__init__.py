"""A logged run, and the MLflow store."""
