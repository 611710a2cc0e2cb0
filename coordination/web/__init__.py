"""Pages and API: parse, call a service, render."""
