"""Every change of state, one module a subject. Pages, API and commands all call these."""
