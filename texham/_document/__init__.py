"""From .tex files to calls, equations and macro definitions."""
