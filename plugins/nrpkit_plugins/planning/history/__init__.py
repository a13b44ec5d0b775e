"""From a Backlog to the team's Situation and Pace."""
