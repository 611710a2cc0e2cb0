"""Work with our own operators on their cells: asking for fixes, reminding, and clearing."""
