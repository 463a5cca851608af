"""From expression trees to displayed equations."""
