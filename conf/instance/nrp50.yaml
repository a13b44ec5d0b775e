name: null
format: table
bundled: nrp50
