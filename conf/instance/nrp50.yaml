name: nrp50
format: table
