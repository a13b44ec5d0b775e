name: nrp20
format: table
