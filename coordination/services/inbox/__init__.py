"""Incoming mail: reading the mailbox, matching messages to cases, and what staff do with them."""
