"""An arrangement as data, and its rules as pure functions. No Django."""
