name: null
format: table
bundled: example
