"""Takes requests through 70 days while the machinery fails: see docs/reliability.md."""
