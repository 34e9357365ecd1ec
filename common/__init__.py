"""Small things that every layer shares: errors, text files, tables, safe writes."""
