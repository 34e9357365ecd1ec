from pathlib import Path
def require_file(path, key): pass
