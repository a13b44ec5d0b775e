"""What a meeting asks about a plan: whether it will fit, why an item is out, and what the plan gains."""
