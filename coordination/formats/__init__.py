"""Users' files: bytes to plain dataclasses and back. No Django."""
