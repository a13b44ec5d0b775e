"""Exporters: each writes the update that takes a plan back to one tracker."""
