"""Reading a backlog."""
