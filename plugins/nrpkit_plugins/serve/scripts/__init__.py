"""The scripts of the planning page. serve.js runs it."""
