"""Harmful interference (§3.4, §3.5), whichever side suffers it."""
