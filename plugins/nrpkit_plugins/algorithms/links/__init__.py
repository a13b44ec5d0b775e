"""The structure of links: cycles, parts and orders."""
