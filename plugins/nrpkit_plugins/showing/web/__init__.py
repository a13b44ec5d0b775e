"""What the pages share: their frame, style and scripts."""
