"""What people see: the terminal, the pages and tables for spreadsheets."""
