"""From a Plan and a Pace to dates."""
