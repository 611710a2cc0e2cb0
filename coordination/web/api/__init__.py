"""The JSON API: the same services and roles as the pages. Its text is English."""
