"""The records of a team's plan: Backlog → Situation → Pace → Plan → Analysis, and the user's Settings.

They are frozen, and hold no rule.
"""
