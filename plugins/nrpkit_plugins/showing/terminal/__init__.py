"""What tasks say on the terminal."""
