"""The MLflow store, and the tags that tie a folder to its run."""
