"""Policies: from what a user asks of a roadmap to a Brief."""
