"""From an operator's list of cells to a verdict for each."""
