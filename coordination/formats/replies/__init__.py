"""Reply sheets: tables that give an answer for each cell of a request."""
