name: nrp100
format: table
