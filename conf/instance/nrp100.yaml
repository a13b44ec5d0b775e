name: null
format: table
bundled: nrp100
