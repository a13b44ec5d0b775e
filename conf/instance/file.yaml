name: null # the file name, without its ending
format: auto
path: null
