"""Messages, and the SMTP and IMAP servers that carry them."""
