name: null
format: synthetic
