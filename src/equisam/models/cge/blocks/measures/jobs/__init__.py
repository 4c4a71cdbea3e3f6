"""Jobs by sector and skill."""
