name: null
format: table
bundled: nrp20
