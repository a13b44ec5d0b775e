name: example
format: table
