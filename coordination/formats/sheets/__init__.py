"""Reading CSV files and workbooks, and telling what their columns mean."""
