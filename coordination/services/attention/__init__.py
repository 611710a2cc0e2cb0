"""What needs a person today: the home page and the daily digest. One module a subject."""
