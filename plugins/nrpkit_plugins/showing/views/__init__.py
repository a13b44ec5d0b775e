"""The data behind the pages, which their scripts in `web` show."""
