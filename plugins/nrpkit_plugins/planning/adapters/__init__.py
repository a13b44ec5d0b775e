"""Between the records and what is released: `Instance` with its `facts`, roadmap.json, and a saved scenario's files."""
