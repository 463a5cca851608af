"""From the author's mathematics to an expression tree."""
