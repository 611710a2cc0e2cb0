"""Real servers on loopback, for the tests (see fixtures.py) and for the fault drill."""
