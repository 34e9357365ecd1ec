"""Site assessment: masts' wind climates, carried through the flow of every sector to maps and turbines."""
